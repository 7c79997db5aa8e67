#include "parallel/piece.h"

#include "data/failure.h"

#include <algorithm>
#include <limits>
#include <locale>
#include <sstream>

namespace wc_vtk {
namespace {

using Box = std::array<double, 6>; // the low corner, then the high

bool IsNode(const Mesh &mesh, vtkIdType point) {
  return mesh.GetNodes().Of(point) == point && mesh.GetNodes().IsUsed(point);
}

Box BoxAround(const Mesh &mesh) {
  const double far = std::numeric_limits<double>::infinity();
  Box box = {far, far, far, -far, -far, -far};
  for (vtkIdType point = 0; point < mesh.points.Count(); point++)
    for (int axis = 0; axis < 3 && IsNode(mesh, point); axis++) {
      box[axis] = std::min(box[axis], mesh.Position(point)[axis]);
      box[axis + 3] = std::max(box[axis + 3], mesh.Position(point)[axis]);
    }
  return box;
}

// False for NaN.
bool Intersects(const Box &box, const double *low, const double *high) {
  for (int axis = 0; axis < 3; axis++)
    if (!(box[axis] <= high[axis] && low[axis] <= box[axis + 3]))
      return false;
  return true;
}

// Sorted by key.
Ids NodesWithin(const Mesh &mesh, const Box &box) {
  std::vector<std::pair<PointKey, vtkIdType>> found;
  for (vtkIdType point = 0; point < mesh.points.Count(); point++)
    if (IsNode(mesh, point) && Intersects(box, mesh.Position(point), mesh.Position(point)))
      found.emplace_back(mesh.GetNodes().Key(point), point);
  std::sort(found.begin(), found.end());
  Ids nodes(found.size());
  std::transform(found.begin(), found.end(), nodes.begin(),
                 [](const auto &entry) { return entry.second; });
  return nodes;
}

Failure CrackOnCut(const std::array<double, 3> &place) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit); // or a failed allocation would cut the text short
  text.imbue(std::locale::classic());
  text << "a crack meets the cut between two ranks at (" << place[0] << ", " << place[1] << ", "
       << place[2] << "); give its sides different global point ids, or set MergePoints to Always "
       << "to close it";
  return Failure(text.str());
}

} // namespace

Piece::Piece(const Team &team, const Leaves &leaves, const Reading &reading)
    : Ranks(team), Own(leaves, reading) {
  if (!team.IsAlone())
    this->FindShared();
}

// Ranks whose boxes overlap compare the nodes that lie in each other's.
void Piece::FindShared() {
  const Team &team = this->Ranks;
  const std::vector<Box> boxes = team.FromEachRank(BoxAround(this->Own));
  const Box &ours = boxes[team.Rank()];
  this->Owners.assign(this->Own.points.Count(), team.Rank());
  std::vector<int> partners;
  for (int rank = 0; rank < team.Size(); rank++)
    if (rank != team.Rank() && Intersects(boxes[rank], ours.data(), &ours[3]))
      partners.push_back(rank);

  Ids offered;
  const auto offer = [&](int partner) {
    offered = NodesWithin(this->Own, boxes[partner]);
    std::vector<PointKey> keys(offered.size());
    std::transform(offered.begin(), offered.end(), keys.begin(),
                   [this](vtkIdType node) { return this->Own.GetNodes().Key(node); });
    return keys;
  };
  team.Trade(partners, offer, [&](int partner, const std::vector<PointKey> &theirs) {
    this->Share(partner, offered, theirs);
  });
}

// Both lists are sorted by key.
void Piece::Share(int partner, const Ids &ours, const std::vector<PointKey> &theirs) {
  const Nodes &nodes = this->Own.GetNodes();
  for (std::size_t i = 0; i < ours.size(); i++) {
    const PointKey key = nodes.Key(ours[i]);
    if (!std::binary_search(theirs.begin(), theirs.end(), key))
      continue;
    if (i > 0 && key == nodes.Key(ours[i - 1]))
      throw CrackOnCut(key.position);
    this->SharedNodes[partner].push_back(ours[i]);
    this->Owners[ours[i]] = std::min(this->Owners[ours[i]], partner);
  }
}

Ids Piece::LeastOverRanks(Ids values) const {
  std::vector<int> partners;
  for (const auto &shared : this->SharedNodes)
    partners.push_back(shared.first);
  const auto offer = [&](int partner) {
    Ids ours;
    for (const vtkIdType node : this->SharedNodes.at(partner))
      ours.push_back(values[node]);
    return ours;
  };
  this->Ranks.Trade(partners, offer, [&](int partner, const Ids &theirs) {
    const Ids &nodes = this->SharedNodes.at(partner);
    for (std::size_t i = 0; i < nodes.size(); i++)
      values[nodes[i]] = std::min(values[nodes[i]], theirs[i]);
  });
  return values;
}

Ids Piece::NumberNodes() const {
  const Nodes &nodes = this->Own.GetNodes();
  const vtkIdType count = this->Own.points.Count();
  const auto isOurs = [&](vtkIdType point) {
    return nodes.Of(point) == point && this->Owner(point) == this->Ranks.Rank();
  };
  vtkIdType ours = 0;
  for (vtkIdType point = 0; point < count; point++)
    ours += isOurs(point) ? 1 : 0;
  vtkIdType next = this->Ranks.SumOverLowerRanks(ours);
  Ids numbers(count);
  for (vtkIdType point = 0; point < count; point++)
    numbers[point] = isOurs(point) ? next++ : VTK_ID_MAX;
  numbers = this->LeastOverRanks(std::move(numbers));
  for (vtkIdType point = 0; point < count; point++)
    numbers[point] = numbers[nodes.Of(point)];
  return numbers;
}

} // namespace wc_vtk
