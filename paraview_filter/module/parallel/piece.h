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

// Collective: whether every leaf with points, or with cells, has global ids for them.
bool HasGlobalIds(const Team &team, const Leaves &leaves, int attributeType);
Ids ReadGlobalIds(const Leaves &leaves, int attributeType);

// Collective. Between ranks, only global ids can tell a cut from a crack: if there are any, copies
// them to the leaves as node ids, and returns a reading that joins by those.
Reading TrustGlobalIds(const Team &team, const Leaves &leaves, Reading reading);

// Collective. Numbers the points and the cells afresh if they have global ids that are not
// `stillValid`, or are distributed and have none. Renews the marks on shared points too.
void RenewGlobalIds(const Team &team, const Leaves &leaves, const Reading &reading,
                    bool stillValid);

} // namespace wc_vtk
