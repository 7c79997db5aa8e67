#include "data/subset.h"

#include "data/fill.h"

#include <vtkDataSetAttributes.h>
#include <vtkUnsignedCharArray.h>

#include <unordered_map>

namespace wc_vtk {

vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const PointJoiner &join) {
  const Numbering pointNumbers(input, vtkDataObject::POINT);
  const Numbering cellNumbers(input, vtkDataObject::CELL);
  LayoutBuilder builder;
  Ids addedAs(pointNumbers.Count(), -1);
  std::unordered_map<vtkIdType, vtkIdType> firstJoined;
  vtkIdType order = 0;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = cellNumbers.LeafOf(cell);
    const vtkIdType first = pointNumbers.First(leaf);
    vtkPointSet *data = input[leaf].data;
    builder.CopyCell(data, cell - cellNumbers.First(leaf), cell, order++, [&](vtkIdType index) {
      CheckPointIndex(cell, index, pointNumbers.First(leaf + 1) - first);
      const vtkIdType point = first + index;
      if (addedAs[point] >= 0)
        return addedAs[point];
      const vtkIdType key = join ? join(point) : point;
      const vtkIdType twin = join ? firstJoined.try_emplace(key, point).first->second : point;
      return addedAs[point] = twin == point ? builder.AddPoint(data->GetPoint(index), point, key)
                                            : addedAs[twin];
    });
  }
  return Fill(builder.Finish(type), input, model);
}

Ids OwnCells(vtkPointSet *data) {
  vtkUnsignedCharArray *ghosts = data->GetCellGhostArray();
  Ids own;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); cell++)
    if (!ghosts || !(ghosts->GetValue(cell) & vtkDataSetAttributes::DUPLICATECELL))
      own.push_back(cell);
  return own;
}

Leaves WithoutGhostCells(const Leaves &leaves) {
  Leaves stripped = ShallowCopies(leaves);
  for (Leaf &leaf : stripped)
    if (leaf.data->HasAnyGhostCells())
      leaf.data = Subset({leaf}, OwnCells(leaf.data), 0, leaf.data);
  return stripped;
}

} // namespace wc_vtk
