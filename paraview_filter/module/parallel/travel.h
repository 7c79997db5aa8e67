// Cells that move between ranks, change on the way, and in the end return to their own leaves.
#pragma once

#include "data/layout.h"
#include "parallel/piece.h"

#include <functional>

namespace wc_vtk {

// In place of a rank, or of any value that is spread over a mesh.
inline constexpr vtkIdType unreached = VTK_ID_MAX;

// The constructor, Reshape, Move and GoHome are collective.
class Travellers {
public:
  // Gives the piece's own leaves node ids.
  Travellers(const Team &team, const Piece &piece, Reading reading);

  [[nodiscard]] const Leaves &Held() const { return this->Here; }
  [[nodiscard]] const Reading &GetReading() const { return this->HowToRead; }

  // The first held leaf of those that the last Move brought; 0 before any.
  [[nodiscard]] std::size_t FirstNewcomer() const { return this->Residents; }

  // Replaces the held leaves with new ones, which `fill` makes of them; an empty list keeps them.
  void Reshape(const std::vector<Layout> &layouts,
               const std::function<Leaves(const Leaves &)> &fill);

  // From now on holds only the cells with a nonzero value in this array, and drops the array.
  // The others have settled, and wait for GoHome.
  void HoldOnly(const char *cellArray);

  // The held points that settled cells have too.
  [[nodiscard]] Ids Rim() const;

  // For each held cell, the rank that it goes to in the next Move, or `unreached` if it stays.
  void Plan(Ids destinations) { this->Destinations = std::move(destinations); }

  // Returns whether any cells arrived.
  bool Move();

  // The leaves of the piece, with the cells that stem from theirs. Points are merged, except in
  // the blocks of `keptSoups`.
  Leaves GoHome(const std::vector<bool> &keptSoups);

private:
  const Team &Ranks;
  Reading HowToRead;
  Leaves Here;
  Leaves Settled;   // the leaves as they were before HoldOnly
  Ids SettledCells; // among theirs
  Numbering HomeCells;
  std::size_t HomeLeaves, Residents = 0;
  Ids FirstCellOfRank, Destinations;
  vtkIdType NextNodeId = 0;
};

} // namespace wc_vtk
