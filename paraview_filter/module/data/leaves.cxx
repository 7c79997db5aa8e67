#include "data/leaves.h"

#include "data/arrays.h"
#include "data/failure.h"

#include <vtkCellArray.h>
#include <vtkDataObjectTreeIterator.h>
#include <vtkDataSetAttributes.h>
#include <vtkIdTypeArray.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <string>

namespace wc_vtk {
namespace {

vtkPointSet *AsLeaf(vtkDataObject *object) {
  const bool supported =
      vtkUnstructuredGrid::SafeDownCast(object) || vtkPolyData::SafeDownCast(object);
  return supported ? vtkPointSet::SafeDownCast(object) : nullptr;
}

vtkSmartPointer<vtkDataObjectTreeIterator> Iterate(vtkDataObjectTree *tree) {
  auto at = vtk::TakeSmartPointer(tree->NewTreeIterator());
  at->SkipEmptyNodesOff();
  return at;
}

// Ranks may hold different numbers of a dataset's partitions, so those count as one block.
void Collect(vtkDataObject *object, bool isPartition, int &blocks, Leaves &leaves) {
  const bool hasPartitions = vtkPartitionedDataSet::SafeDownCast(object) != nullptr;
  if (auto *tree = vtkDataObjectTree::SafeDownCast(object)) {
    auto at = Iterate(tree);
    at->TraverseSubTreeOff();
    at->VisitOnlyLeavesOff();
    for (at->InitTraversal(); !at->IsDoneWithTraversal(); at->GoToNextItem())
      Collect(at->GetCurrentDataObject(), hasPartitions, blocks, leaves);
    blocks += hasPartitions ? 1 : 0;
    return;
  }
  if (vtkPointSet *data = AsLeaf(object))
    leaves.push_back({data, blocks});
  blocks += isPartition ? 0 : 1;
}

void SetFieldData(vtkDataObject *object, vtkFieldData *given, vtkFieldData *figures) {
  vtkNew<vtkFieldData> fields;
  if (given)
    fields->ShallowCopy(given);
  for (int i = 0; i < figures->GetNumberOfArrays(); i++)
    fields->AddArray(figures->GetAbstractArray(i));
  object->SetFieldData(fields);
}

// VTK trusts the length of every array that it copies from.
void CheckArrayLengths(vtkPointSet *data, int attributeType, const char *noun) {
  vtkFieldData *arrays = data->GetAttributes(attributeType);
  const vtkIdType count = data->GetNumberOfElements(attributeType);
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
    vtkAbstractArray *array = arrays->GetAbstractArray(i);
    if (array->GetNumberOfTuples() < count)
      throw Failure(std::string(noun) + " array \"" + (array->GetName() ? array->GetName() : "") +
                    "\" has " + std::to_string(array->GetNumberOfTuples()) + " values, not " +
                    std::to_string(count));
  }
}

} // namespace

Leaves ShallowCopies(const Leaves &leaves) {
  Leaves copies = leaves;
  for (Leaf &leaf : copies) {
    auto copy = vtk::TakeSmartPointer(leaf.data->NewInstance());
    copy->ShallowCopy(leaf.data);
    leaf.data = copy;
  }
  return copies;
}

Leaves LeavesOf(vtkDataObject *input) {
  Leaves leaves;
  int blocks = 0;
  Collect(input, false, blocks, leaves);
  for (const Leaf &leaf : leaves) {
    CheckArrayLengths(leaf.data, vtkDataObject::POINT, "point");
    CheckArrayLengths(leaf.data, vtkDataObject::CELL, "cell");
  }
  return ShallowCopies(leaves);
}

Places PlacesOfOtherBlocks(vtkDataObject *input) {
  Places places;
  auto *tree = vtkDataObjectTree::SafeDownCast(input);
  if (!tree)
    return places;
  auto at = Iterate(tree);
  for (at->InitTraversal(); !at->IsDoneWithTraversal(); at->GoToNextItem()) {
    auto *block = vtkDataSet::SafeDownCast(at->GetCurrentDataObject());
    for (vtkIdType point = 0; block && !AsLeaf(block) && point < block->GetNumberOfPoints();
         point++) {
      const double *x = block->GetPoint(point);
      places.push_back(
          {static_cast<float>(x[0]), static_cast<float>(x[1]), static_cast<float>(x[2])});
    }
  }
  std::sort(places.begin(), places.end());
  return places;
}

void Assemble(vtkDataObject *input, const Leaves &leaves, vtkFieldData *figures,
              vtkDataObject *output) {
  if (auto *tree = vtkDataObjectTree::SafeDownCast(input)) {
    auto *assembled = vtkDataObjectTree::SafeDownCast(output);
    assembled->CopyStructure(tree);
    auto leaf = leaves.begin();
    auto at = Iterate(tree);
    for (at->InitTraversal(); !at->IsDoneWithTraversal(); at->GoToNextItem()) {
      vtkDataObject *object = at->GetCurrentDataObject();
      if (AsLeaf(object)) {
        SetFieldData(leaf->data, object->GetFieldData(), figures);
        object = (leaf++)->data;
      }
      if (object)
        assembled->SetDataSet(at, object);
    }
  } else {
    output->ShallowCopy(leaves.front().data);
  }
  SetFieldData(output, input->GetFieldData(), figures);
}

Numbering::Numbering(const Leaves &leaves, int attributeType) : Firsts{0} {
  for (const Leaf &leaf : leaves)
    this->Firsts.push_back(this->Firsts.back() + leaf.data->GetNumberOfElements(attributeType));
}

Ids ReadIds(const Leaves &leaves, int attributeType, const char *name) {
  Ids values;
  values.reserve(Numbering(leaves, attributeType).Count());
  for (const Leaf &leaf : leaves) {
    const vtkIdType count = leaf.data->GetNumberOfElements(attributeType);
    auto *array =
        vtkIdTypeArray::SafeDownCast(leaf.data->GetAttributes(attributeType)->GetArray(name));
    values.insert(values.end(), array->GetPointer(0), array->GetPointer(count));
  }
  return values;
}

void WriteIds(const Leaves &leaves, int attributeType, const char *name, const Ids &values) {
  auto next = values.begin();
  for (const Leaf &leaf : leaves) {
    const vtkIdType count = leaf.data->GetNumberOfElements(attributeType);
    const auto array = NewArray<vtkIdTypeArray>(name, count);
    std::copy_n(next, count, array->GetPointer(0));
    next += count;
    leaf.data->GetAttributes(attributeType)->AddArray(array);
  }
}

void CellPoints::Enter(vtkPointSet *data) {
  using Array = vtkAOSDataArrayTemplate<vtkIdType>;
  auto *grid = vtkUnstructuredGrid::SafeDownCast(data);
  vtkCellArray *cells = grid ? grid->GetCells() : nullptr;
  auto *offsets = cells ? Array::FastDownCast(cells->GetOffsetsArray()) : nullptr;
  auto *points = offsets ? Array::FastDownCast(cells->GetConnectivityArray()) : nullptr;
  this->Data = data;
  this->Offsets = points ? offsets->GetPointer(0) : nullptr;
  this->Connectivity = points ? points->GetPointer(0) : nullptr;
}

void CheckPointIndex(vtkIdType cell, vtkIdType point, vtkIdType count) {
  if (point < 0 || point >= count)
    throw Failure("cell " + std::to_string(cell) + " has point index " + std::to_string(point) +
                  ", out of range for " + std::to_string(count) + " points");
}

} // namespace wc_vtk
