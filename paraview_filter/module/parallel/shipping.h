// Sends cells, with all their data, to other ranks.
#pragma once

#include "data/leaves.h"
#include "parallel/team.h"

namespace wc_vtk {

// For each rank, the cells to send it: ascending, and numbered through all leaves.
using Cargo = std::vector<Ids>;

// Collective. Returns what arrived: a leaf for each one that sent cells.
Leaves Ship(const Team &team, const Leaves &leaves, const Cargo &cargo);

} // namespace wc_vtk
