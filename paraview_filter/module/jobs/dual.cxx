#include "jobs/dual.h"

#include "data/failure.h"
#include "data/fill.h"
#include "data/subset.h"
#include "jobs/measure.h"
#include "parallel/global_ids.h"
#include "parallel/halo.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <numeric>

namespace wc_vtk {
namespace {

using ShapesPointer = std::unique_ptr<wc_shapes, decltype(&wc_shapes_free)>;

// Adds a cell array whose value for `items[i]` and a component is `valueOf(items[i], component)`.
template <class Array, class ValueOf>
void AddCellArray(vtkPointSet *grid, const char *name, const Ids &items, int components,
                  ValueOf valueOf) {
  const auto array = NewArray<Array>(name, static_cast<vtkIdType>(items.size()), components);
  vtkIdType at = 0;
  for (const vtkIdType item : items)
    for (int component = 0; component < components; component++)
      array->SetValue(at++, valueOf(item, component));
  grid->GetCellData()->AddArray(array);
}

// Collects cells, and the points that they use.
class GridBuilder {
public:
  GridBuilder(const double *positions, vtkIdType count)
      : Positions(positions), AddedAs(count, WC_NONE) {}

  vtkIdType Point(vtkIdType point) {
    if (this->AddedAs[point] == WC_NONE)
      this->AddedAs[point] = this->Builder.AddPoint(this->Positions + 3 * point, point, point);
    return this->AddedAs[point];
  }
  void AddCell(int type, const Ids &points, vtkIdType item) {
    this->Builder.AddCell(type, points, item, item);
  }
  // The layout's `cells` are the items.
  Layout Finish() { return this->Builder.Finish(vtkNew<vtkUnstructuredGrid>()); }

private:
  const double *Positions;
  Ids AddedAs;
  LayoutBuilder Builder;
};

class DualMaker {
public:
  // An empty list of ids leaves out the arrays that would hold them.
  DualMaker(const Mesh &mesh, std::string regionArray, Ids pointIds, Ids cellIds)
      : Input(mesh), View(mesh.View()), RegionArray(std::move(regionArray)),
        PointIds(std::move(pointIds)), CellIds(std::move(cellIds)) {
    CallCore(wc_dual_create, &this->View, &this->Dual);
  }
  DualMaker(const DualMaker &) = delete;
  DualMaker &operator=(const DualMaker &) = delete;
  ~DualMaker() { wc_dual_free(this->Dual); }

  // Dual cells, or their negative parts, with the data of their points.
  [[nodiscard]] vtkSmartPointer<vtkPointSet> Volumes(wc_shape_kind kind) const {
    const ShapesPointer shapes = this->Shapes(kind);
    const Layout layout =
        this->Draw(*shapes, 0, this->Dual->dimension == 2 ? VTK_POLYGON : VTK_POLYHEDRON);
    Ids points;
    Ids cells;
    for (const vtkIdType shape : layout.cells) {
      points.push_back(this->CopyIn(shapes->cell[shape], shapes->primal[shape]));
      cells.push_back(this->Input.elements.cells[this->Dual->dimension][shapes->cell[shape]]);
    }
    this->AddInputData(points, cells, layout.shape->GetCellData());
    AddCellArray<vtkDoubleArray>(layout.shape, "DualMeasure", layout.cells, 1,
                                 [&](vtkIdType shape, int) { return shapes->measure[shape]; });
    if (!this->PointIds.empty())
      AddCellArray<vtkIdTypeArray>(layout.shape, "PrimalPoints", points, 1,
                                   [&](vtkIdType point, int) { return this->PointIds[point]; });
    layout.shape->GetCellData()->SetActiveScalars("DualMeasure");
    return layout.shape;
  }

  [[nodiscard]] vtkSmartPointer<vtkPointSet> DualEdges() const {
    const int k = this->Dual->dimension - 1;
    const ShapesPointer shapes = this->Shapes(WC_DUAL_EDGES);
    const Layout layout = this->Draw(*shapes, k, VTK_POLY_LINE);
    Ids facets;
    for (const vtkIdType shape : layout.cells)
      facets.push_back(shapes->primal[shape]);
    this->AddMeasures(layout.shape, k, facets);
    this->AddSides(layout.shape, facets);
    AddCellArray<vtkDoubleArray>(layout.shape, "DualEdgeRatio", facets, 1,
                                 [&](vtkIdType f, int) { return this->Dual->edge_ratio[f]; });
    layout.shape->GetCellData()->SetActiveScalars("DualEdgeRatio");
    return layout.shape;
  }

  [[nodiscard]] vtkSmartPointer<vtkPointSet> PrimalEdges() const {
    GridBuilder grid(this->View.points, this->View.point_count);
    for (vtkIdType edge = 0; edge < this->Dual->count[1]; edge++) {
      const wc_index *ends = this->Dual->corners[1] + 2 * edge;
      if (this->Owns(1, edge))
        grid.AddCell(VTK_LINE, {grid.Point(ends[0]), grid.Point(ends[1])}, edge);
    }
    const Layout layout = grid.Finish();
    this->AddMeasures(layout.shape, 1, layout.cells);
    layout.shape->GetCellData()->SetActiveScalars("HodgeStar");
    return layout.shape;
  }

private:
  [[nodiscard]] ShapesPointer Shapes(wc_shape_kind kind) const {
    wc_shapes *shapes = nullptr;
    CallCore(wc_shapes_create, &this->View, this->Dual, kind, &shapes);
    return {shapes, wc_shapes_free};
  }

  // A simplex belongs to the rank that owns its least corner.
  [[nodiscard]] bool Owns(int k, vtkIdType simplex) const {
    if (!this->View.point_flags)
      return true;
    const Nodes &nodes = this->Input.GetNodes();
    const wc_index *corners = this->Dual->corners[k] + (k + 1) * simplex;
    const wc_index least = *std::min_element(corners, corners + k + 1, [&](wc_index a, wc_index b) {
      return nodes.Key(a) < nodes.Key(b);
    });
    return !(this->View.point_flags[least] & WC_POINT_GHOST);
  }

  // The shapes that are dual to this rank's k-simplices.
  [[nodiscard]] Layout Draw(const wc_shapes &shapes, int k, int type) const {
    GridBuilder grid(shapes.points, shapes.point_count);
    Ids stream;
    for (vtkIdType shape = 0; shape < shapes.count; shape++) {
      if (!this->Owns(k, shapes.primal[shape]))
        continue;
      stream.clear();
      if (type == VTK_POLYHEDRON)
        stream.push_back(shapes.first_loop[shape + 1] - shapes.first_loop[shape]);
      for (auto loop = shapes.first_loop[shape]; loop < shapes.first_loop[shape + 1]; loop++) {
        if (type == VTK_POLYHEDRON)
          stream.push_back(shapes.first_point[loop + 1] - shapes.first_point[loop]);
        for (auto at = shapes.first_point[loop]; at < shapes.first_point[loop + 1]; at++)
          stream.push_back(grid.Point(shapes.loop_points[at]));
      }
      grid.AddCell(type, stream, shape);
    }
    return grid.Finish();
  }

  // The input point that a cell has at a node: touching blocks may hold different data there.
  [[nodiscard]] vtkIdType CopyIn(wc_index cell, wc_index node) const {
    const int dimension = this->Dual->dimension;
    const wc_index *nodes = this->Input.elements.Corners(dimension, cell);
    return this->Input.InputCorners(dimension,
                                    cell)[std::find(nodes, nodes + dimension, node) - nodes];
  }

  void AddInputData(const Ids &points, const Ids &cells, vtkCellData *output) const {
    const Leaves &leaves = this->Input.leaves;
    for (const Leaf &leaf : leaves) {
      vtkPointData *arrays = leaf.data->GetPointData();
      for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
        const std::string name = arrays->GetArrayName(i) ? arrays->GetArrayName(i) : "";
        if (!name.empty() && name != nodeIdArray &&
            name != vtkDataSetAttributes::GhostArrayName() && !output->HasArray(name.c_str()))
          output->AddArray(
              Gather(arrays->GetAbstractArray(i), leaves, vtkDataObject::POINT, points));
      }
      vtkAbstractArray *regions = RegionArrayOf(leaf, this->RegionArray);
      if (regions && !output->HasArray(regions->GetName()))
        output->AddArray(Gather(regions, leaves, vtkDataObject::CELL, cells));
    }
  }

  void AddMeasures(vtkPointSet *grid, int k, const Ids &simplices) const {
    const double *primal = this->Dual->primal_measure[k];
    const double *dual = this->Dual->dual_measure[k];
    AddCellArray<vtkDoubleArray>(grid, "PrimalMeasure", simplices, 1,
                                 [&](vtkIdType s, int) { return primal[s]; });
    AddCellArray<vtkDoubleArray>(grid, "DualMeasure", simplices, 1,
                                 [&](vtkIdType s, int) { return dual[s]; });
    AddCellArray<vtkDoubleArray>(grid, "HodgeStar", simplices, 1,
                                 [&](vtkIdType s, int) { return dual[s] / primal[s]; });
    if (!this->PointIds.empty())
      AddCellArray<vtkIdTypeArray>(grid, "PrimalPoints", simplices, k + 1, [&](vtkIdType s, int i) {
        return this->PointIds[this->Dual->corners[k][(k + 1) * s + i]];
      });
  }

  // The first two cells on each facet, and the part of its dual edge in each.
  void AddSides(vtkPointSet *grid, const Ids &facets) const {
    const int n = this->Dual->dimension;
    std::vector<std::array<vtkIdType, 2>> slots(this->Dual->count[n - 1], {WC_NONE, WC_NONE});
    for (vtkIdType slot = vtkIdType{n + 1} * this->Dual->count[n] - 1; slot >= 0; slot--) {
      auto &pair = slots[this->Dual->cell_faces[n - 1][slot]];
      pair = {slot, pair[0]};
    }
    AddCellArray<vtkDoubleArray>(grid, "DualParts", facets, 2, [&](vtkIdType facet, int side) {
      const vtkIdType slot = slots[facet][side];
      return slot == WC_NONE ? 0 : this->Dual->cell_parts[n - 1][slot];
    });
    if (!this->CellIds.empty())
      AddCellArray<vtkIdTypeArray>(grid, "PrimalCells", facets, 2, [&](vtkIdType facet, int side) {
        const vtkIdType slot = slots[facet][side];
        return slot == WC_NONE ? slot
                               : this->CellIds[this->Input.elements.cells[n][slot / (n + 1)]];
      });
  }

  const Mesh &Input;
  const wc_mesh View;
  const std::string RegionArray;
  const Ids PointIds, CellIds;
  wc_dual *Dual = nullptr;
};

// What the output calls the input's points or cells. An index means nothing on another rank.
Ids NamesOf(const Team &team, const Leaves &leaves, int attributeType) {
  if (!team.IsAlone())
    return HasGlobalIds(team, leaves, attributeType) ? ReadGlobalIds(leaves, attributeType) : Ids();
  Ids indices(Numbering(leaves, attributeType).Count());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

} // namespace

DualGrids MakeDual(const Team &team, const Leaves &leaves, const Reading &reading) {
  const std::unique_ptr<Mesh> mesh = WithHalo(team, WithoutGhostCells(leaves), reading);
  const int dimension = HighestDimension(team, *mesh);
  Ids pointIds = NamesOf(team, mesh->leaves, vtkDataObject::POINT);
  Ids cellIds = NamesOf(team, mesh->leaves, vtkDataObject::CELL);
  if (mesh->Dimension() < dimension)
    return {};
  const DualMaker maker(*mesh, reading.regionArray, std::move(pointIds), std::move(cellIds));
  return {maker.Volumes(WC_DUAL_CELLS), maker.DualEdges(), maker.Volumes(WC_DUAL_NEGATIVE_PARTS),
          maker.PrimalEdges()};
}

} // namespace wc_vtk
