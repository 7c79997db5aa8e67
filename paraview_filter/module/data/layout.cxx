#include "data/layout.h"

#include "data/order.h"

#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkPolyData.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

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
  this->Cells.push_back(
      {source, order, this->Connectivity.size(), static_cast<std::uint32_t>(points.size()), type});
  for (const vtkIdType point : points)
    this->Connectivity.push_back(point);
}

int LayoutBuilder::ReadCell(vtkPointSet *data, vtkIdType cell) {
  const int type = data->GetCellType(cell);
  if (type == VTK_POLYHEDRON) {
    vtkUnstructuredGrid::SafeDownCast(data)->GetFaceStream(cell, this->List);
    this->Stream.assign(this->List->begin(), this->List->end());
  } else {
    this->Points.Read(data, cell);
    this->Stream.assign(this->Points.begin(), this->Points.end());
  }
  return type;
}

// Returns the final index of each point.
Ids LayoutBuilder::FinishPoints(Layout &layout) {
  const auto count = static_cast<vtkIdType>(this->Origins.size());
  Ids identities(count);
  std::transform(this->Origins.begin(), this->Origins.end(), identities.begin(),
                 [](const PointOrigin &origin) { return origin.identity; });
  const Ids sorted = OrderOf(identities);
  layout.points.reserve(count);
  Ids indices(count);
  const auto positions = NewArray<vtkDoubleArray>("Points", count, 3);
  double *next = positions->GetPointer(0);
  for (vtkIdType i = 0; i < count; i++) {
    indices[sorted[i]] = i;
    next = std::copy_n(this->Positions[sorted[i]].begin(), 3, next);
    layout.points.push_back(this->Origins[sorted[i]]);
  }
  vtkNew<vtkPoints> points;
  points->SetData(positions);
  layout.shape->SetPoints(points);
  layout.weights = std::move(this->Weights);
  return indices;
}

// They mostly come as a few runs that are in order, one for each dimension.
void LayoutBuilder::SortCells(bool isPolyData) {
  const auto isBefore = [isPolyData](const Cell &a, const Cell &b) {
    const int sections = isPolyData ? PolyDataSection(a.type) - PolyDataSection(b.type) : 0;
    return sections != 0 ? sections < 0 : a.order < b.order;
  };
  const auto tail = std::is_sorted_until(this->Cells.begin(), this->Cells.end(), isBefore);
  std::stable_sort(tail, this->Cells.end(), isBefore);
  std::inplace_merge(this->Cells.begin(), tail, this->Cells.end(), isBefore);
}

void LayoutBuilder::SetCellsAtOnce(vtkUnstructuredGrid *grid) {
  const auto count = static_cast<vtkIdType>(this->Cells.size());
  const auto types = NewArray<vtkUnsignedCharArray>(nullptr, count);
  const auto offsets = NewArray<vtkTypeInt64Array>(nullptr, count + 1);
  const auto points =
      NewArray<vtkTypeInt64Array>(nullptr, static_cast<vtkIdType>(this->Connectivity.size()));
  unsigned char *type = types->GetPointer(0);
  vtkTypeInt64 *offset = offsets->GetPointer(0);
  vtkTypeInt64 *point = points->GetPointer(0);
  *offset = 0;
  for (const Cell &cell : this->Cells) {
    *type++ = static_cast<unsigned char>(cell.type);
    for (std::size_t i = 0; i < cell.size; i++)
      *point++ = this->Connectivity[cell.first + i];
    offset[1] = offset[0] + cell.size;
    offset++;
  }
  vtkNew<vtkCellArray> cells;
  cells->SetData(offsets.Get(), points.Get());
  grid->SetCells(types.Get(), cells);
}

// For polyhedra and polydata, of which VTK keeps more than their points.
void LayoutBuilder::InsertCells(vtkPointSet *shape) {
  auto *grid = vtkUnstructuredGrid::SafeDownCast(shape);
  auto *surface = vtkPolyData::SafeDownCast(shape);
  // So that VTK need not grow its arrays: see SetTupleCount.
  std::array<Room, 4> sections;
  for (const Cell &cell : this->Cells) {
    Room &room = sections[surface ? PolyDataSection(cell.type) : 0];
    room.cells++;
    room.points += cell.size;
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
  for (const Cell &cell : this->Cells) {
    this->List->SetNumberOfIds(cell.size);
    std::copy_n(this->Connectivity.data() + cell.first, cell.size, this->List->begin());
    if (grid)
      grid->InsertNextCell(cell.type, this->List);
    else
      surface->InsertNextCell(cell.type, this->List);
  }
}

Layout LayoutBuilder::Finish(vtkPointSet *model) {
  Layout layout;
  layout.shape = vtk::TakeSmartPointer(model->NewInstance());
  const Ids indices = this->FinishPoints(layout);
  auto *grid = vtkUnstructuredGrid::SafeDownCast(layout.shape);
  this->SortCells(grid == nullptr);
  bool hasPolyhedra = false;
  layout.cells.reserve(this->Cells.size());
  for (const Cell &cell : this->Cells) {
    ForEachPoint(cell.type, this->Connectivity.data() + cell.first, cell.size,
                 [&](vtkIdType &point) { point = indices[point]; });
    hasPolyhedra |= cell.type == VTK_POLYHEDRON;
    layout.cells.push_back(cell.source);
  }
  if (grid && !hasPolyhedra)
    this->SetCellsAtOnce(grid);
  else
    this->InsertCells(layout.shape);
  return layout;
}

} // namespace wc_vtk
