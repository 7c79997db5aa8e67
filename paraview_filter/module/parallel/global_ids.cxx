#include "parallel/global_ids.h"

#include "parallel/piece.h"

#include <vtkCellData.h>
#include <vtkPointData.h>

#include <algorithm>
#include <limits>

namespace wc_vtk {
namespace {

vtkDataArray *GlobalIdsOf(const Leaf &leaf, int attributeType) {
  return leaf.data->GetAttributes(attributeType)->GetGlobalIds();
}

// The leaves to number: on several ranks all, and otherwise those that have global ids.
bool IsNumbered(const Team &team, const Leaf &leaf, int attributeType) {
  return !team.IsAlone() || GlobalIdsOf(leaf, attributeType);
}

// Collective. Exodus counts from 1, and VTK from 0.
vtkIdType FirstId(const Team &team, const Leaves &leaves, int attributeType) {
  bool hasIds = false;
  bool hasZero = false;
  for (const Leaf &leaf : leaves)
    if (vtkDataArray *ids = GlobalIdsOf(leaf, attributeType); ids && ids->GetNumberOfTuples() > 0) {
      hasIds = true;
      hasZero |= ids->GetRange(0)[0] < 1;
    }
  const bool anyIds = team.Any(hasIds);
  return !team.Any(hasZero) && anyIds ? 1 : 0;
}

// Gives the leaves' global ids, under the name that they have or else `usualName`, new values.
void SetGlobalIds(const Team &team, const Leaves &leaves, int attributeType, const char *usualName,
                  vtkIdType first, const Ids &ids) {
  std::string name = usualName;
  for (const Leaf &leaf : leaves)
    if (vtkDataArray *old = GlobalIdsOf(leaf, attributeType))
      name = old->GetName() ? old->GetName() : name;
  const Numbering numbering(leaves, attributeType);
  for (std::size_t i = 0; i < leaves.size(); i++) {
    if (!IsNumbered(team, leaves[i], attributeType))
      continue;
    Ids own(ids.begin() + numbering.First(i), ids.begin() + numbering.First(i + 1));
    for (vtkIdType &id : own)
      id += first;
    WriteIds({leaves[i]}, attributeType, name.c_str(), own);
    leaves[i].data->GetAttributes(attributeType)->SetActiveGlobalIds(name.c_str());
  }
}

Ids NumberCells(const Team &team, const Leaves &leaves) {
  vtkIdType next = team.SumOverLowerRanks(Numbering(leaves, vtkDataObject::CELL).Count());
  Ids numbers;
  for (const Leaf &leaf : leaves)
    for (vtkIdType cell = 0; cell < leaf.data->GetNumberOfCells(); cell++)
      numbers.push_back(IsNumbered(team, leaf, vtkDataObject::CELL) ? next++ : 0);
  return numbers;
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
    SetTupleCount(marks, old->GetNumberOfTuples());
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

void RenewGlobalIds(const Team &team, const Leaves &input, const Leaves &leaves,
                    const Reading &reading, ValidIds valid) {
  const auto needsIds = [&](int attributeType, bool areValid) {
    const auto isNumbered = [&](const Leaf &leaf) { return IsNumbered(team, leaf, attributeType); };
    if (team.IsAlone())
      return !areValid && std::any_of(leaves.begin(), leaves.end(), isNumbered);
    return !HasGlobalIds(team, leaves, attributeType) || !areValid;
  };
  const bool numberPoints = needsIds(vtkDataObject::POINT, valid.ofPoints);
  const bool hasMarks = team.Any(std::any_of(leaves.begin(), leaves.end(), [](const Leaf &leaf) {
    return leaf.data->GetPointGhostArray();
  }));
  if (numberPoints || hasMarks) {
    const Piece piece(team, leaves, reading);
    const Ids numbers = piece.NumberNodes();
    if (numberPoints)
      SetGlobalIds(team, leaves, vtkDataObject::POINT, "GlobalPointIds",
                   FirstId(team, input, vtkDataObject::POINT), numbers);
    MarkDuplicatePoints(team, piece);
  }
  if (needsIds(vtkDataObject::CELL, valid.ofCells)) {
    const vtkIdType first = FirstId(team, input, vtkDataObject::CELL);
    SetGlobalIds(team, leaves, vtkDataObject::CELL, "GlobalCellIds", first,
                 NumberCells(team, leaves));
  }
}

} // namespace wc_vtk
