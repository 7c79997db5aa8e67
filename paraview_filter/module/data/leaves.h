// The unstructured grids and polydata of a filter's input, as one flat list.
#pragma once

#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointSet.h>
#include <vtkSmartPointer.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

class vtkFieldData;

namespace wc_vtk {

struct Leaf {
  vtkSmartPointer<vtkPointSet> data;
  int block = 0; // the same on every rank, and for all partitions of one dataset
};
using Leaves = std::vector<Leaf>;

// Shallow copies that may be given arrays of their own.
Leaves ShallowCopies(const Leaves &leaves);

// Shallow copies of the input's leaves, in order.
Leaves LeavesOf(vtkDataObject *input);

// Makes `output` the input with its leaves replaced, and adds `figures` to its field data and to
// that of every leaf. Datasets of other types pass through.
void Assemble(vtkDataObject *input, const Leaves &leaves, vtkFieldData *figures,
              vtkDataObject *output);

// Numbers the points, or the cells, of all leaves in one sequence.
class Numbering {
public:
  Numbering(const Leaves &leaves, int attributeType);
  [[nodiscard]] vtkIdType First(std::size_t leaf) const { return this->Firsts[leaf]; }
  [[nodiscard]] vtkIdType Count() const { return this->Firsts.back(); }
  [[nodiscard]] std::size_t LeafOf(vtkIdType number) const {
    return std::upper_bound(this->Firsts.begin() + 1, this->Firsts.end(), number) -
           (this->Firsts.begin() + 1);
  }

private:
  std::vector<vtkIdType> Firsts;
};

// Gives each leaf its stretch of a list as an array of ids, and reads those arrays back.
using Ids = std::vector<vtkIdType>;
Ids ReadIds(const Leaves &leaves, int attributeType, const char *name);
void WriteIds(const Leaves &leaves, int attributeType, const char *name, const Ids &values);

// The points of one cell at a time. A dataset's cells must not change between two calls.
class CellPoints {
public:
  CellPoints &Read(vtkPointSet *data, vtkIdType cell) {
    if (data != this->Data)
      this->Enter(data);
    if (this->Offsets) {
      this->Points = this->Connectivity + this->Offsets[cell];
      this->Size = this->Offsets[cell + 1] - this->Offsets[cell];
    } else {
      data->GetCellPoints(cell, this->Size, this->Points, this->Scratch);
    }
    return *this;
  }
  [[nodiscard]] vtkIdType size() const { return this->Size; }
  [[nodiscard]] const vtkIdType *begin() const { return this->Points; }
  [[nodiscard]] const vtkIdType *end() const { return this->Points + this->Size; }
  vtkIdType operator[](vtkIdType i) const { return this->Points[i]; }

private:
  void Enter(vtkPointSet *data);

  vtkPointSet *Data = nullptr;
  const vtkIdType *Offsets = nullptr, *Connectivity = nullptr; // if it keeps them as plain ids
  vtkIdType Size = 0;
  const vtkIdType *Points = nullptr;
  vtkNew<vtkIdList> Scratch;
};

// Calls visit(cell, points, firstPoint) for each cell. Add `firstPoint` to number its points.
template <class Visit> void ForEachCell(const Leaves &leaves, Visit visit) {
  CellPoints points;
  vtkIdType cell = 0;
  vtkIdType firstPoint = 0;
  for (const Leaf &leaf : leaves) {
    for (vtkIdType index = 0, count = leaf.data->GetNumberOfCells(); index < count; index++)
      visit(cell++, points.Read(leaf.data, index), firstPoint);
    firstPoint += leaf.data->GetNumberOfPoints();
  }
}

// Fails unless `point` is one of the dataset's `count` points.
void CheckPointIndex(vtkIdType cell, vtkIdType point, vtkIdType count);

// In single precision, which blocks of different types can agree on, and sorted.
using Places = std::vector<std::array<float, 3>>;

// The points of the blocks that are no leaves, such as structured grids.
Places PlacesOfOtherBlocks(vtkDataObject *input);

} // namespace wc_vtk
