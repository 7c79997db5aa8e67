// Where the cuts between ranks go from one pass to the next.
#pragma once

#include "parallel/travel.h"

namespace wc_vtk {

// Adds, and removes, the cell array in which the functions below keep their notes.
void StartMovingCuts(const Leaves &held);
void StopMovingCuts(const Leaves &leaves);

// Flags what a pass must leave alone: the cut, and cells on which earlier passes have given up.
void FreezeCut(Piece &piece, std::size_t firstNewcomer);

// Collective. Sends the cells around each troubled node of the cut to the rank that owns it. Cells
// only ever go to a lower rank, so two ranks never trade places. False if there is nothing to do.
bool PlanMove(const Team &team, Travellers &cells, int dimension, const wc_options &options,
              bool isFirst);

} // namespace wc_vtk
