// A rank's mesh with copies of the other ranks' cells around its cut, flagged as ghosts.
#pragma once

#include "convert/mesh.h"
#include "parallel/team.h"

#include <memory>

namespace wc_vtk {

// Collective. The mesh's leaves are the given ones, which hold no ghost cells, and then the halo.
std::unique_ptr<Mesh> WithHalo(const Team &team, const Leaves &leaves, Reading reading);

} // namespace wc_vtk
