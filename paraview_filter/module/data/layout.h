// A new dataset, described apart from its data so that it serves every step of a time series.
#pragma once

#include "data/arrays.h"
#include "data/leaves.h"

#include <vtkCellType.h>

#include <array>

class vtkUnstructuredGrid;

namespace wc_vtk {

// Points and cells of the input are numbered through all its leaves.
struct Weight {
  vtkIdType point;
  double weight;
};

struct PointOrigin {
  vtkIdType nearest;  // the input point that gives it labels, and all else if it has no weights
  vtkIdType identity; // the input point that it is; past their count if it is new
  std::size_t firstWeight = 0, weightCount = 0;
};

struct Layout {
  vtkSmartPointer<vtkPointSet> shape; // points and cells alone
  std::vector<PointOrigin> points;
  std::vector<Weight> weights;
  Ids cells; // the input cell that each takes its data from
};

// Takes points and cells in any order, and sorts them into the order of the input.
class LayoutBuilder {
public:
  void Reserve(std::size_t cells, std::size_t points);

  // `weights` interpolate the point's data; with none it is a copy of `nearest`.
  vtkIdType AddPoint(const double *position, vtkIdType nearest, vtkIdType identity,
                     const std::vector<Weight> &weights = {});
  void AddCell(int type, const Ids &points, vtkIdType source, vtkIdType order);

  // Adds a cell of any type as it is, with `pointFor` giving the new index of each of its points.
  template <class PointFor>
  void CopyCell(vtkPointSet *data, vtkIdType cell, vtkIdType source, vtkIdType order,
                PointFor pointFor) {
    const int type = this->ReadCell(data, cell);
    ForEachPoint(type, this->Stream.data(), this->Stream.size(),
                 [&](vtkIdType &point) { point = pointFor(point); });
    this->AddCell(type, this->Stream, source, order);
  }

  // `model` gives the type: unstructured grid or polydata.
  Layout Finish(vtkPointSet *model);

private:
  struct Cell {
    vtkIdType source, order;
    std::size_t first;
    std::uint32_t size;
    int type;
  };

  // A polyhedron is a count of faces, and for each face a count and its points.
  template <class Visit>
  static void ForEachPoint(int type, vtkIdType *stream, std::size_t size, Visit visit) {
    std::size_t nextCount = type == VTK_POLYHEDRON ? 1 : size;
    for (std::size_t i = type == VTK_POLYHEDRON ? 1 : 0; i < size; i++) {
      if (i == nextCount)
        nextCount += stream[i] + 1;
      else
        visit(stream[i]);
    }
  }

  int ReadCell(vtkPointSet *data, vtkIdType cell);
  Ids FinishPoints(Layout &layout);
  void SortCells(bool isPolyData);
  void SetCellsAtOnce(vtkUnstructuredGrid *grid);
  void InsertCells(vtkPointSet *shape);

  std::vector<std::array<double, 3>> Positions;
  std::vector<PointOrigin> Origins;
  std::vector<Weight> Weights;
  Buffer<Cell> Cells;
  Buffer<vtkIdType> Connectivity;
  Ids Stream;
  CellPoints Points;
  vtkNew<vtkIdList> List;
};

} // namespace wc_vtk
