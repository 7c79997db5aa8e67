// Sends cells, with all their data, to other ranks.
#pragma once

#include "data/leaves.h"
#include "parallel/team.h"

namespace wc_vtk {

// For each rank, the cells to send it: ascending, and numbered through all leaves.
using Cargo = std::vector<Ids>;

// Collective. Returns a leaf for each block of which cells arrived. No points are merged.
Leaves Ship(const Team &team, const Leaves &leaves, const Cargo &cargo);

// Collective: one more than the highest block on any rank.
int CountBlocks(const Team &team, const Leaves &leaves);

} // namespace wc_vtk
