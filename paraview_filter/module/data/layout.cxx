#include "data/layout.h"

#include "data/arrays.h"

#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkPolyData.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <numeric>

namespace wc_vtk {
namespace {

// Polydata numbers its vertices first, then lines, polygons and strips.
int PolyDataSection(int type) {
  switch (type) {
  case VTK_VERTEX:
  case VTK_POLY_VERTEX: return 0;
  case VTK_LINE:
  case VTK_POLY_LINE: return 1;
  case VTK_TRIANGLE_STRIP: return 3;
  default: return 2;
  }
}

template <class Array> vtkSmartPointer<Array> EmptyWithRoom(vtkIdType values) {
  auto array = NewArray<Array>(nullptr, values);
  array->Reset();
  return array;
}

struct Room {
  vtkIdType cells = 0, points = 0;
};

vtkSmartPointer<vtkCellArray> NoCellsYet(const Room &room) {
  const auto offsets = EmptyWithRoom<vtkTypeInt64Array>(room.cells + 1);
  offsets->InsertNextValue(0);
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  cells->SetData(offsets.Get(), EmptyWithRoom<vtkTypeInt64Array>(room.points).Get());
  return cells;
}

} // namespace

void LayoutBuilder::Reserve(std::size_t cells, std::size_t points) {
  this->Cells.reserve(cells);
  this->Connectivity.reserve(4 * cells);
  this->Positions.reserve(points);
  this->Origins.reserve(points);
}

vtkIdType LayoutBuilder::AddPoint(const double *position, vtkIdType nearest, vtkIdType identity,
                                  const std::vector<Weight> &weights) {
  this->Positions.push_back({position[0], position[1], position[2]});
  this->Origins.push_back({nearest, identity, this->Weights.size(), weights.size()});
  this->Weights.insert(this->Weights.end(), weights.begin(), weights.end());
  return static_cast<vtkIdType>(this->Origins.size()) - 1;
}

void LayoutBuilder::AddCell(int type, const Ids &points, vtkIdType source, vtkIdType order) {
  this->Cells.push_back({type, source, order, this->Connectivity.size(), points.size()});
  this->Connectivity.insert(this->Connectivity.end(), points.begin(), points.end());
}

int LayoutBuilder::ReadCell(vtkPointSet *data, vtkIdType cell) {
  const int type = data->GetCellType(cell);
  if (type == VTK_POLYHEDRON)
    vtkUnstructuredGrid::SafeDownCast(data)->GetFaceStream(cell, this->List);
  else
    data->GetCellPoints(cell, this->List);
  this->Stream.assign(this->List->begin(), this->List->end());
  return type;
}

// Returns the final index of each point.
Ids LayoutBuilder::FinishPoints(Layout &layout) {
  const auto count = static_cast<vtkIdType>(this->Origins.size());
  Ids sorted(count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::stable_sort(sorted.begin(), sorted.end(), [this](vtkIdType a, vtkIdType b) {
    return this->Origins[a].identity < this->Origins[b].identity;
  });
  layout.points.reserve(count);
  Ids indices(count);
  const auto positions = NewArray<vtkDoubleArray>("Points", count, 3);
  for (vtkIdType i = 0; i < count; i++) {
    indices[sorted[i]] = i;
    positions->SetTypedTuple(i, this->Positions[sorted[i]].data());
    layout.points.push_back(this->Origins[sorted[i]]);
  }
  vtkNew<vtkPoints> points;
  points->SetData(positions);
  layout.shape->SetPoints(points);
  layout.weights = std::move(this->Weights);
  return indices;
}

Layout LayoutBuilder::Finish(vtkPointSet *model) {
  Layout layout;
  layout.shape = vtk::TakeSmartPointer(model->NewInstance());
  const Ids indices = this->FinishPoints(layout);

  auto *grid = vtkUnstructuredGrid::SafeDownCast(layout.shape);
  auto *surface = vtkPolyData::SafeDownCast(layout.shape);
  const auto key = [surface](const Cell &cell) {
    return std::make_pair(surface ? PolyDataSection(cell.type) : 0, cell.order);
  };
  const auto isBefore = [&key](const Cell &a, const Cell &b) { return key(a) < key(b); };
  if (!std::is_sorted(this->Cells.begin(), this->Cells.end(), isBefore))
    std::stable_sort(this->Cells.begin(), this->Cells.end(), isBefore);
  // So that VTK need not grow its arrays: see SetTupleCount.
  std::array<Room, 4> sections;
  for (const Cell &cell : this->Cells) {
    sections[key(cell).first].cells++;
    sections[key(cell).first].points += static_cast<vtkIdType>(cell.size);
  }
  if (grid) {
    grid->SetCells(EmptyWithRoom<vtkUnsignedCharArray>(sections[0].cells).Get(),
                   NoCellsYet(sections[0]));
  } else {
    surface->SetVerts(NoCellsYet(sections[0]));
    surface->SetLines(NoCellsYet(sections[1]));
    surface->SetPolys(NoCellsYet(sections[2]));
    surface->SetStrips(NoCellsYet(sections[3]));
  }
  layout.cells.reserve(this->Cells.size());
  for (const Cell &cell : this->Cells) {
    vtkIdType *stream = this->Connectivity.data() + cell.first;
    ForEachPoint(cell.type, stream, cell.size, [&](vtkIdType &point) { point = indices[point]; });
    this->List->SetNumberOfIds(static_cast<vtkIdType>(cell.size));
    std::copy_n(stream, cell.size, this->List->begin());
    if (grid)
      grid->InsertNextCell(cell.type, this->List);
    else
      surface->InsertNextCell(cell.type, this->List);
    layout.cells.push_back(cell.source);
  }
  return layout;
}

} // namespace wc_vtk
