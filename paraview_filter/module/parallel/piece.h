// One rank's part of a mesh, and the nodes that it shares with other ranks: the cut.
#pragma once

#include "convert/mesh.h"
#include "parallel/team.h"

#include <map>

namespace wc_vtk {

// The constructor and the functions that return Ids are collective.
class Piece {
public:
  Piece(const Team &team, const Leaves &leaves, const Reading &reading);

  [[nodiscard]] Mesh &GetMesh() { return this->Own; }
  [[nodiscard]] const Mesh &GetMesh() const { return this->Own; }

  // For each neighbouring rank, the nodes shared with it. Both list them in the same order.
  [[nodiscard]] const std::map<int, Ids> &Shared() const { return this->SharedNodes; }

  // The lowest rank that has a node.
  [[nodiscard]] int Owner(vtkIdType node) const {
    return this->Owners.empty() ? this->Ranks.Rank() : this->Owners[node];
  }

  // Gives each shared node the least of the values that its ranks have for it.
  [[nodiscard]] Ids LeastOverRanks(Ids values) const;

  // For each point, the number of its node among those of all ranks, from 0 without gaps.
  [[nodiscard]] Ids NumberNodes() const;

private:
  void FindShared();
  void Share(int partner, const Ids &ours, const std::vector<PointKey> &theirs);

  const Team &Ranks;
  Mesh Own;
  std::map<int, Ids> SharedNodes;
  std::vector<int> Owners;
};

} // namespace wc_vtk
