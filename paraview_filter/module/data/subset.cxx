#include "data/subset.h"

#include "data/fill.h"

#include <vtkDataSetAttributes.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <numeric>

namespace wc_vtk {
namespace {

// For each point, the first that has its value.
Ids FirstJoined(vtkIdType count, const PointJoiner &join) {
  Ids values(count);
  Ids sorted(count);
  Ids firsts(count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::transform(sorted.begin(), sorted.end(), values.begin(), join);
  SortMostlySorted(sorted, [&](vtkIdType a, vtkIdType b) { return values[a] < values[b]; });
  for (vtkIdType i = 0; i < count; i++) {
    const bool repeats = i > 0 && values[sorted[i]] == values[sorted[i - 1]];
    firsts[sorted[i]] = repeats ? firsts[sorted[i - 1]] : sorted[i];
  }
  return firsts;
}

} // namespace

vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const PointJoiner &join) {
  const Numbering pointNumbers(input, vtkDataObject::POINT);
  const Numbering cellNumbers(input, vtkDataObject::CELL);
  LayoutBuilder builder;
  Ids addedAs(pointNumbers.Count(), -1);
  const Ids firstJoined = join ? FirstJoined(pointNumbers.Count(), join) : Ids();
  builder.Reserve(cells.size(), std::min<std::size_t>(addedAs.size(), 4 * cells.size()));
  vtkIdType order = 0;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = cellNumbers.LeafOf(cell);
    const vtkIdType first = pointNumbers.First(leaf);
    vtkPointSet *data = input[leaf].data;
    builder.CopyCell(data, cell - cellNumbers.First(leaf), cell, order++, [&](vtkIdType index) {
      CheckPointIndex(cell, index, pointNumbers.First(leaf + 1) - first);
      const vtkIdType point = first + index;
      vtkIdType &added = addedAs[join ? firstJoined[point] : point];
      if (added < 0)
        added = builder.AddPoint(data->GetPoint(index), point, join ? join(point) : point);
      return added;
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
