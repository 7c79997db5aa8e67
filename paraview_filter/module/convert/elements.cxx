#include "convert/elements.h"

#include "data/failure.h"

#include <vtkAOSDataArrayTemplate.h>
#include <vtkCellArray.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>

#include <map>
#include <string>

namespace wc_vtk {
namespace {

int HighOrderDimension(int type) {
  switch (type) {
  case VTK_QUADRATIC_EDGE:
  case VTK_LAGRANGE_CURVE: return 1;
  case VTK_QUADRATIC_TRIANGLE:
  case VTK_BIQUADRATIC_TRIANGLE:
  case VTK_LAGRANGE_TRIANGLE: return 2;
  case VTK_QUADRATIC_TETRA:
  case VTK_LAGRANGE_TETRAHEDRON: return 3;
  default: return WC_NONE;
  }
}

// The dimension of the simplices that make up a cell, or WC_NONE.
int SimplexDimension(int type, vtkIdType size) {
  switch (type) {
  case VTK_VERTEX:
  case VTK_POLY_VERTEX: return 0;
  case VTK_LINE:
  case VTK_POLY_LINE: return 1;
  case VTK_TRIANGLE:
  case VTK_TRIANGLE_STRIP: return 2;
  case VTK_POLYGON: return size == 3 ? 2 : WC_NONE;
  case VTK_TETRA: return 3;
  default: return HighOrderDimension(type);
  }
}

// Gmsh 4.8 writes cells above second order as linear ones with all their nodes.
void CheckSize(vtkIdType cell, int type, vtkIdType size) {
  static const std::map<int, vtkIdType> sizes = {{VTK_LINE, 2},
                                                 {VTK_TRIANGLE, 3},
                                                 {VTK_TETRA, 4},
                                                 {VTK_QUADRATIC_EDGE, 3},
                                                 {VTK_QUADRATIC_TRIANGLE, 6},
                                                 {VTK_BIQUADRATIC_TRIANGLE, 7},
                                                 {VTK_QUADRATIC_TETRA, 10}};
  const auto known = sizes.find(type);
  if (known != sizes.end() && known->second != size)
    throw Failure("cell " + std::to_string(cell) + " has " + std::to_string(size) +
                  " points, but its VTK type " + std::to_string(type) + " has " +
                  std::to_string(known->second));
}

class LeafReader {
public:
  LeafReader(vtkPointSet *data, vtkIdType firstPoint, vtkIdType firstCell, int threads,
             Elements &elements)
      : Data(data), PointCount(data->GetNumberOfPoints()), FirstPoint(firstPoint),
        FirstCell(firstCell), Threads(threads), Read(elements) {}

  void ReadGrid(vtkUnstructuredGrid *grid) {
    const vtkIdType count = grid->GetNumberOfCells();
    for (vtkIdType begin = 0, end = 0; begin < count; begin = end) {
      const int type = grid->GetCellType(begin);
      while (end < count && grid->GetCellType(end) == type)
        end++;
      const int dimension = type == VTK_TETRA ? 3 : 2;
      const bool isPlain = type == VTK_TETRA || type == VTK_TRIANGLE;
      if (!isPlain || !this->ReadRun(grid->GetCells(), begin, end - begin, begin, dimension))
        this->ReadCells(begin, end);
    }
  }

  void ReadPolyData(vtkPolyData *surface) {
    const vtkIdType begin = surface->GetNumberOfVerts() + surface->GetNumberOfLines();
    const vtkIdType count = surface->GetNumberOfPolys();
    this->ReadCells(0, begin);
    if (count == 0 || !this->ReadRun(surface->GetPolys(), 0, count, begin, 2))
      this->ReadCells(begin, begin + count);
    this->ReadCells(begin + count, surface->GetNumberOfCells());
  }

private:
  // Narrows a run of triangles or tetrahedra in bulk. False, with nothing read, if anything about
  // it is unusual.
  bool ReadRun(vtkCellArray *cells, vtkIdType begin, vtkIdType count, vtkIdType firstCell,
               int dimension) {
    return this->ReadRunOf<vtkTypeInt64>(cells, begin, count, firstCell, dimension) ||
           this->ReadRunOf<vtkTypeInt32>(cells, begin, count, firstCell, dimension);
  }

  template <class Index>
  bool ReadRunOf(vtkCellArray *cells, vtkIdType begin, vtkIdType count, vtkIdType firstCell,
                 int dimension) {
    using Array = vtkAOSDataArrayTemplate<Index>;
    auto *offsetArray = Array::FastDownCast(cells->GetOffsetsArray());
    auto *pointArray = Array::FastDownCast(cells->GetConnectivityArray());
    if (!offsetArray || !pointArray)
      return false;
    const Index *offsets = offsetArray->GetPointer(begin);
    const vtkIdType size = dimension + 1;
    if (offsets[count] - offsets[0] != size * count)
      return false;
    const Index *points = pointArray->GetPointer(offsets[0]);

    const vtkIdType before = this->Read.Count(dimension);
    this->Resize(dimension, before + count);
    wc_index *corners = this->Read.corners[dimension].data() + size * before;
    std::int64_t *sources = this->Read.cells[dimension].data() + before;
    bool isUsual = true;
#pragma omp parallel for num_threads(ThreadsFor(count, this->Threads)) reduction(& : isUsual)
    for (vtkIdType i = 0; i < count; i++) {
      isUsual &= offsets[i + 1] - offsets[i] == size;
      sources[i] = this->FirstCell + firstCell + i;
      for (vtkIdType j = size * i; j < size * (i + 1); j++) {
        isUsual &=
            static_cast<std::uint64_t>(points[j]) < static_cast<std::uint64_t>(this->PointCount);
        corners[j] =
            static_cast<wc_index>(static_cast<std::uint64_t>(points[j]) + this->FirstPoint);
      }
    }
    if (!isUsual)
      this->Resize(dimension, before);
    return isUsual;
  }

  void Resize(int dimension, vtkIdType count) {
    this->Read.corners[dimension].resize((dimension + 1) * count);
    this->Read.cells[dimension].resize(count);
  }

  void ReadCells(vtkIdType begin, vtkIdType end) {
    for (vtkIdType cell = begin; cell < end; cell++) {
      const int type = this->Data->GetCellType(cell);
      const vtkIdType size = this->Points.Read(this->Data, cell).size();
      for (const vtkIdType point : this->Points)
        CheckPointIndex(this->FirstCell + cell, point, this->PointCount);
      const int dimension = SimplexDimension(type, size);
      CheckSize(this->FirstCell + cell, type, size);
      if (dimension == WC_NONE || size <= dimension) {
        this->Attach(0, VTK_EMPTY_CELL);
      } else if (IsHighOrderSimplex(type)) {
        this->AddSimplex(cell, dimension, 0, false);
        this->Attach(dimension + 1, type);
      } else if (type == VTK_TRIANGLE_STRIP) {
        this->AddStrip(cell);
      } else {
        for (vtkIdType first = 0; first + dimension < size; first++)
          this->AddSimplex(cell, dimension, first, false);
      }
    }
  }

  // A strip repeats a point to turn a corner, which makes no triangle.
  void AddStrip(vtkIdType cell) {
    const CellPoints &p = this->Points;
    const wc_index before = this->Read.Count(2);
    for (vtkIdType i = 0; i + 2 < p.size(); i++)
      if (p[i] != p[i + 1] && p[i] != p[i + 2] && p[i + 1] != p[i + 2])
        this->AddSimplex(cell, 2, i, i % 2 == 1);
    if (this->Read.Count(2) == before)
      this->Attach(0, VTK_EMPTY_CELL);
  }

  void AddSimplex(vtkIdType cell, int dimension, vtkIdType first, bool flipped) {
    for (int i = 0; i <= dimension; i++)
      this->Read.corners[dimension].push_back(this->Point(first + (flipped && i < 2 ? 1 - i : i)));
    this->Read.cells[dimension].push_back(this->FirstCell + cell);
  }

  void Attach(vtkIdType first, int type) {
    for (vtkIdType i = first; i < this->Points.size(); i++)
      this->Read.attached.push_back({this->Point(i), this->Point(0), type});
  }

  [[nodiscard]] wc_index Point(vtkIdType i) const {
    return static_cast<wc_index>(this->FirstPoint + this->Points[i]);
  }

  vtkPointSet *Data;
  vtkIdType PointCount, FirstPoint, FirstCell;
  int Threads;
  Elements &Read;
  CellPoints Points;
};

void CheckCount(vtkIdType count, const char *plural) {
  if (count > WC_MAX_COUNT)
    throw Failure(std::to_string(count) + " " + plural + " exceed the limit of " +
                  std::to_string(WC_MAX_COUNT) + " on one rank");
}

} // namespace

bool IsHighOrderSimplex(int cellType) {
  return HighOrderDimension(cellType) != WC_NONE;
}

Elements ReadElements(const Leaves &leaves, int threads) {
  const Numbering points(leaves, vtkDataObject::POINT);
  const Numbering cells(leaves, vtkDataObject::CELL);
  CheckCount(points.Count(), "points");
  CheckCount(cells.Count(), "cells");
  Elements elements;
  for (std::size_t i = 0; i < leaves.size(); i++) {
    LeafReader reader(leaves[i].data, points.First(i), cells.First(i), threads, elements);
    if (auto *grid = vtkUnstructuredGrid::SafeDownCast(leaves[i].data))
      reader.ReadGrid(grid);
    else
      reader.ReadPolyData(vtkPolyData::SafeDownCast(leaves[i].data));
  }
  for (const auto &sources : elements.cells)
    CheckCount(static_cast<vtkIdType>(sources.size()), "simplices");
  return elements;
}

} // namespace wc_vtk
