// Which points of the input are one vertex of the mesh.
//
// Coincident points are joined if they are in different leaves, in a soup of unconnected cells, or
// in bodies that share no point. Two in one connected body are the sides of a crack.
#pragma once

#include "convert/elements.h"

#include <tuple>

namespace wc_vtk {

// The first three are the values of the MergePoints option.
enum class Joining { Automatic, ByPosition, Never, ByNodeId };

// Tells coincident points apart while a mesh travels between ranks.
inline constexpr const char *nodeIdArray = "WellCentered.Node";

// What coincident points have in common.
struct PointKey {
  std::array<double, 3> position;
  std::int64_t id; // 0 unless joining by node id

  bool operator==(const PointKey &other) const {
    return this->position == other.position && this->id == other.id;
  }
  bool operator<(const PointKey &other) const {
    return std::tie(this->position, this->id) < std::tie(other.position, other.id);
  }
};

// Whether there are several cells, and no two of one type share a point.
bool IsSoup(vtkPointSet *data);

// The first of a set of joined points stands for them all, and is called their node.
class Nodes {
public:
  // Unless `findCracks` is set, a connected mesh is not searched for coincident points.
  Nodes(const Leaves &leaves, const double *positions, const Elements &elements, Joining joining,
        bool findCracks);

  [[nodiscard]] bool AnyJoined() const { return !this->Firsts.empty(); }
  [[nodiscard]] wc_index Of(vtkIdType point) const {
    return this->AnyJoined() ? this->Firsts[point] : static_cast<wc_index>(point);
  }
  // The next point with the same node, or WC_NONE.
  [[nodiscard]] wc_index NextCopy(vtkIdType point) const {
    return this->AnyJoined() ? this->Nexts[point] : WC_NONE;
  }
  [[nodiscard]] bool IsUsed(vtkIdType point) const { return this->Roots[point] != WC_NONE; }

  // Bodies that touch within one leaf are numbered from 1, and keep their own points. Else 0.
  [[nodiscard]] wc_index BodyOf(vtkIdType point) const {
    return this->Bodies.empty() ? 0 : this->Bodies[point];
  }
  [[nodiscard]] bool AnyBodies() const { return !this->Bodies.empty(); }
  [[nodiscard]] vtkIdType CrackPoints() const { return this->OnCracks; }
  [[nodiscard]] PointKey Key(vtkIdType point) const;

private:
  wc_index FindUsed(const Elements &elements);
  wc_index FindComponents(const Elements &elements);
  void Join(wc_index last, wc_index point);
  void JoinCoincident();
  void SeparateCracks(const Leaves &leaves);
  void Separate(const std::vector<wc_index> &copies);

  const double *Positions;
  wc_index Count;
  Buffer<wc_index> Roots; // of each point's connected component
  std::vector<wc_index> Firsts, Nexts, Bodies;
  Ids NodeIds;
  vtkIdType OnCracks = 0;
};

} // namespace wc_vtk
