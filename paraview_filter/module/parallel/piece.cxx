#include "parallel/piece.h"

#include "data/failure.h"

#include <vtkCellData.h>
#include <vtkPointData.h>

#include <algorithm>
#include <limits>
#include <locale>
#include <numeric>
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
bool Overlaps(const Box &box, const double *low, const double *high) {
  for (int axis = 0; axis < 3; axis++)
    if (!(box[axis] <= high[axis] && low[axis] <= box[axis + 3]))
      return false;
  return true;
}

// Sorted by key.
Ids NodesWithin(const Mesh &mesh, const Box &box) {
  std::vector<std::pair<PointKey, vtkIdType>> found;
  for (vtkIdType point = 0; point < mesh.points.Count(); point++)
    if (IsNode(mesh, point) && Overlaps(box, mesh.Position(point), mesh.Position(point)))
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

// Gives the leaves' global ids, under the name that they have or else `usualName`, new values.
void SetGlobalIds(const Leaves &leaves, int attributeType, const char *usualName, const Ids &ids) {
  std::string name = usualName;
  for (const Leaf &leaf : leaves)
    if (vtkDataArray *old = leaf.data->GetAttributes(attributeType)->GetGlobalIds())
      name = old->GetName() ? old->GetName() : name;
  WriteIds(leaves, attributeType, name.c_str(), ids);
  for (const Leaf &leaf : leaves)
    leaf.data->GetAttributes(attributeType)->SetActiveGlobalIds(name.c_str());
}

// VTK marks the copies of a point in all pieces but one.
void MarkDuplicatePoints(const Team &team, const Piece &piece) {
  const Mesh &mesh = piece.GetMesh();
  for (std::size_t leaf = 0; leaf < mesh.leaves.size(); leaf++) {
    vtkPointData *arrays = mesh.leaves[leaf].data->GetPointData();
    vtkDataArray *old = arrays->GetArray(vtkDataSetAttributes::GhostArrayName());
    if (!old)
      continue;
    const auto marks = vtk::TakeSmartPointer(old->NewInstance());
    marks->DeepCopy(old);
    marks->SetName(old->GetName());
    for (vtkIdType i = 0; i < marks->GetNumberOfTuples(); i++) {
      const wc_index node = mesh.GetNodes().Of(mesh.points.First(leaf) + i);
      const bool isCopy = piece.Owner(node) != team.Rank() || node < mesh.points.First(leaf);
      const int others =
          static_cast<int>(old->GetComponent(i, 0)) & ~vtkDataSetAttributes::DUPLICATEPOINT;
      marks->SetComponent(i, 0, isCopy ? others | vtkDataSetAttributes::DUPLICATEPOINT : others);
    }
    arrays->AddArray(marks);
  }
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
    if (rank != team.Rank() && Overlaps(boxes[rank], ours.data(), &ours[3]))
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

bool HasGlobalIds(const Team &team, const Leaves &leaves, int attributeType) {
  return !team.Any(std::any_of(leaves.begin(), leaves.end(), [&](const Leaf &leaf) {
    return leaf.data->GetNumberOfElements(attributeType) > 0 &&
           !leaf.data->GetAttributes(attributeType)->GetGlobalIds();
  }));
}

Ids ReadGlobalIds(const Leaves &leaves, int attributeType) {
  Ids ids;
  for (const Leaf &leaf : leaves) {
    vtkDataArray *array = leaf.data->GetAttributes(attributeType)->GetGlobalIds();
    for (vtkIdType i = 0; i < leaf.data->GetNumberOfElements(attributeType); i++)
      ids.push_back(static_cast<vtkIdType>(array->GetComponent(i, 0)));
  }
  return ids;
}

Reading TrustGlobalIds(const Team &team, const Leaves &leaves, Reading reading) {
  if (team.IsAlone() || reading.joining == Joining::ByPosition ||
      reading.joining == Joining::ByNodeId || !HasGlobalIds(team, leaves, vtkDataObject::POINT))
    return reading;
  // Each block may count from 0, and a soup may count every copy of a point.
  bool isSoup = false;
  int lowest = std::numeric_limits<int>::max();
  int highest = 0;
  for (const Leaf &leaf : leaves) {
    isSoup |= reading.joining == Joining::Automatic && IsSoup(leaf.data);
    lowest = std::min(lowest, leaf.block);
    highest = std::max(highest, leaf.block);
  }
  const std::int64_t lowestOfAll = team.Min(lowest);
  if (team.Any(isSoup || (!leaves.empty() && highest != lowestOfAll)))
    return reading;
  WriteIds(leaves, vtkDataObject::POINT, nodeIdArray, ReadGlobalIds(leaves, vtkDataObject::POINT));
  reading.joining = Joining::ByNodeId;
  return reading;
}

void RenewGlobalIds(const Team &team, const Leaves &leaves, const Reading &reading,
                    bool stillValid) {
  const auto needsIds = [&](int attributeType) {
    return HasGlobalIds(team, leaves, attributeType) ? !stillValid : !team.IsAlone();
  };
  const bool numberPoints = needsIds(vtkDataObject::POINT);
  const bool hasMarks = team.Any(std::any_of(leaves.begin(), leaves.end(), [](const Leaf &leaf) {
    return leaf.data->GetPointGhostArray();
  }));
  if (numberPoints || hasMarks) {
    const Piece piece(team, leaves, reading);
    const Ids numbers = piece.NumberNodes();
    if (numberPoints)
      SetGlobalIds(leaves, vtkDataObject::POINT, "GlobalPointIds", numbers);
    MarkDuplicatePoints(team, piece);
  }
  if (needsIds(vtkDataObject::CELL)) {
    const vtkIdType count = Numbering(leaves, vtkDataObject::CELL).Count();
    const vtkIdType first = team.SumOverLowerRanks(count);
    Ids numbers(count);
    std::iota(numbers.begin(), numbers.end(), first);
    SetGlobalIds(leaves, vtkDataObject::CELL, "GlobalCellIds", numbers);
  }
}

} // namespace wc_vtk
