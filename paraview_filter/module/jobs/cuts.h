// Where the cuts between ranks go from one pass to the next.
#pragma once

#include "parallel/travel.h"

namespace wc_vtk {

// Before the first pass: marks the band, the cells near the cuts, in an array of the piece.
void MarkBand(const Piece &piece);

// After it: lets all others settle, so that later passes cost only as much as the cuts are large.
void StartMovingCuts(Travellers &cells);

// Removes that array.
void StopMovingCuts(const Leaves &leaves);

// Flags what a pass must leave alone: the cut, the rim of the band, and cells on which earlier
// passes have given up.
void FreezeCut(Piece &piece, const Travellers &cells);

// Collective. Sends the cells around each troubled node of the cut to one of its ranks. After the
// first move that is the lowest, so two ranks never trade places. False if there is nothing to do.
bool PlanMove(const Team &team, Travellers &cells, int dimension, const wc_options &options,
              bool isFirst);

} // namespace wc_vtk
