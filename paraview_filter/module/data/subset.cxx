#include "data/subset.h"

#include "data/fill.h"
#include "data/order.h"

#include <vtkDataSetAttributes.h>
#include <vtkUnsignedCharArray.h>
#include <wellcentered.h>

namespace wc_vtk {

Ids PointsOfCells(const Leaves &leaves, const Ids &cells) {
  const Numbering pointNumbers(leaves, vtkDataObject::POINT);
  const Numbering cellNumbers(leaves, vtkDataObject::CELL);
  std::vector<char> isUsed(pointNumbers.Count());
  CellPoints points;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = cellNumbers.LeafOf(cell);
    const vtkIdType first = pointNumbers.First(leaf);
    for (const vtkIdType point : points.Read(leaves[leaf].data, cell - cellNumbers.First(leaf))) {
      CheckPointIndex(cell, point, pointNumbers.First(leaf + 1) - first);
      isUsed[first + point] = 1;
    }
  }
  Ids used;
  for (vtkIdType point = 0; point < pointNumbers.Count(); point++)
    if (isUsed[point] != 0)
      used.push_back(point);
  return used;
}

vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const Ids *identities) {
  const Numbering pointNumbers(input, vtkDataObject::POINT);
  const Numbering cellNumbers(input, vtkDataObject::CELL);
  const Ids points = PointsOfCells(input, cells);
  Ids keys = points;
  for (std::size_t i = 0; identities && i < points.size(); i++)
    keys[i] = (*identities)[points[i]];
  LayoutBuilder builder;
  builder.Reserve(cells.size(), points.size());
  std::vector<wc_index> addedAs(pointNumbers.Count());
  vtkIdType previous = -1;
  for (const vtkIdType i : OrderOf(keys)) {
    const vtkIdType point = points[i];
    const std::size_t leaf = pointNumbers.LeafOf(point);
    addedAs[point] =
        previous >= 0 && keys[previous] == keys[i]
            ? addedAs[points[previous]]
            : static_cast<wc_index>(builder.AddPoint(
                  input[leaf].data->GetPoint(point - pointNumbers.First(leaf)), point, keys[i]));
    previous = i;
  }
  vtkIdType order = 0;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = cellNumbers.LeafOf(cell);
    const wc_index *ofLeaf = addedAs.data() + pointNumbers.First(leaf);
    builder.CopyCell(input[leaf].data, cell - cellNumbers.First(leaf), cell, order++,
                     [ofLeaf](vtkIdType index) { return ofLeaf[index]; });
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
