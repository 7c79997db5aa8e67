#include "jobs/layers.h"

#include "data/failure.h"

#include <vtkVariant.h>

#include <algorithm>

namespace wc_vtk {
namespace {

constexpr std::array<int, WC_ELEMENT_TYPES> cellTypes = {VTK_VERTEX, VTK_LINE, VTK_TRIANGLE,
                                                         VTK_TETRA,  VTK_QUAD, VTK_WEDGE};
constexpr std::array<int, WC_ELEMENT_TYPES> cornerCounts = {1, 2, 3, 4, 4, 6};

struct Listed {
  std::vector<wc_index> corners;
  std::vector<std::int32_t> labels;
  std::vector<std::int64_t> cells;

  [[nodiscard]] wc_element_list View() const {
    return {static_cast<wc_index>(this->cells.size()), this->corners.data(), this->labels.data(),
            this->cells.data()};
  }
};

// The quadrangles and prisms, whose points are then no longer frozen, and the cells that stay.
class LayeredMesh {
public:
  LayeredMesh(const Mesh &mesh, const std::string &regionArray)
      : View(mesh.View()), Data(mesh.leaves[0].data),
        Flags(this->View.point_flags, this->View.point_flags + this->View.point_count) {
    for (std::uint8_t &flags : this->Flags)
      flags &= ~WC_POINT_FROZEN;
    this->View.point_flags = this->Flags.data();
    std::vector<bool> isSimplex(mesh.cells.Count());
    for (const auto &cells : mesh.elements.cells)
      for (const vtkIdType cell : cells)
        isSimplex[cell] = true;
    vtkAbstractArray *regions = RegionArrayOf(mesh.leaves[0], regionArray);
    for (vtkIdType cell = 0; cell < mesh.cells.Count(); cell++)
      if (!isSimplex[cell])
        this->Add(cell, regions ? regions->GetVariantValue(cell) : vtkVariant(0));
    this->Layers = {this->Lists[0].View(), this->Lists[1].View()};
  }

  [[nodiscard]] const std::int64_t *CellsOf(int type) const {
    return type <= 3 ? this->View.element_ids[type]
                     : this->Lists[type - WC_QUADRANGLE].cells.data();
  }

  wc_mesh View;
  wc_layers Layers = {};
  vtkPointSet *Data;
  Ids Others;

private:
  void Add(vtkIdType cell, const vtkVariant &region) {
    const int given = this->Data->GetCellType(cell);
    const int type = given == VTK_WEDGE ? WC_PRISM : WC_QUADRANGLE;
    if (this->Points.Read(this->Data, cell).size() != cornerCounts[type] ||
        given != cellTypes[type]) {
      this->Others.push_back(cell);
      for (const vtkIdType point : this->Points)
        this->Flags[point] |= WC_POINT_FROZEN;
      return;
    }
    Listed &list = this->Lists[type - WC_QUADRANGLE];
    list.corners.insert(list.corners.end(), this->Points.begin(), this->Points.end());
    list.labels.push_back(this->Labels.try_emplace(region, this->Labels.size()).first->second);
    list.cells.push_back(cell);
  }

  std::vector<std::uint8_t> Flags;
  std::array<Listed, 2> Lists;
  std::map<vtkVariant, std::int32_t, vtkVariantLessThan> Labels;
  CellPoints Points;
};

// Returns the new index of each input point that survives.
Ids AddPoints(const LayeredMesh &input, const wc_layered_result &layered, LayoutBuilder &builder) {
  const wc_result &result = layered.result;
  Ids indices(input.View.point_count);
  for (std::ptrdiff_t point = 0, moved = 0; point < result.mesh->point_count; point++) {
    const wc_index source = result.point_source[point];
    vtkIdType nearest = source;
    std::vector<Weight> weights;
    if (moved < result.moved_count && result.moved_points[moved] == point) {
      for (std::ptrdiff_t i = 4 * moved; i < 4 * moved + 4; i++)
        if (result.moved_weights[i] != 0)
          weights.push_back({layered.moved_corners[i], result.moved_weights[i]});
      nearest = result.moved_code_sources[moved++];
    }
    const vtkIdType index =
        builder.AddPoint(result.mesh->points + 3 * point, nearest,
                         source == WC_NONE ? input.View.point_count + point : source, weights);
    if (source != WC_NONE)
      indices[source] = index;
  }
  return indices;
}

Layout Rebuild(const LayeredMesh &input, const wc_layered_result &layered) {
  LayoutBuilder builder;
  const Ids indices = AddPoints(input, layered, builder);
  const auto add = [&](int type, wc_index count, const wc_index *corners, const wc_index *source) {
    for (wc_index element = 0; element < count; element++, corners += cornerCounts[type]) {
      const vtkIdType cell = input.CellsOf(type)[source[element]];
      builder.AddCell(cellTypes[type], Ids(corners, corners + cornerCounts[type]), cell, cell);
    }
  };
  const wc_mesh &mesh = *layered.result.mesh;
  for (int d = 0; d <= 3; d++)
    add(d, mesh.element_count[d], mesh.corners[d], layered.result.element_source[d]);
  const auto &[quadrangles, prisms] = layered.layers;
  add(WC_QUADRANGLE, quadrangles.count, quadrangles.corners, layered.quadrangle_source);
  add(WC_PRISM, prisms.count, prisms.corners, layered.prism_source);
  for (const vtkIdType cell : input.Others)
    builder.CopyCell(input.Data, cell, cell, cell, [&](vtkIdType point) { return indices[point]; });
  return builder.Finish(input.Data);
}

} // namespace

bool HasLayers(const Mesh &mesh) {
  const auto &attached = mesh.elements.attached;
  if (attached.empty() || mesh.leaves.size() != 1 || mesh.GetNodes().AnyJoined() ||
      mesh.leaves[0].data->GetCellGhostArray() ||
      std::any_of(attached.begin(), attached.end(),
                  [](const auto &point) { return point.highOrderType != VTK_EMPTY_CELL; }))
    return false;
  for (vtkIdType cell = 0; cell < mesh.cells.Count(); cell++)
    if (mesh.leaves[0].data->GetCellType(cell) == VTK_WEDGE)
      return true;
  return false;
}

Pass OptimizeLayers(const Mesh &mesh, const std::string &regionArray, wc_options options,
                    bool findsOverlaps) {
  const LayeredMesh input(mesh, regionArray);
  wc_summary summary = wc_default_summary();
  options.summary = &summary;
  wc_layered_result *made = nullptr;
  CallCore(wc_optimize_layers, &input.View, &input.Layers, &options, &made);
  const std::unique_ptr<wc_layered_result, decltype(&wc_layered_result_free)> layered(
      made, wc_layered_result_free);
  Pass pass = PassOf(layered->result);
  pass.baseSummary = summary;
  if (!layered->result.changed)
    return pass;
  pass.layouts.push_back(Rebuild(input, *layered));
  for (const int type : {1, 2, 3, int{WC_PRISM}})
    if (findsOverlaps && (type == WC_PRISM || input.View.element_count[type] > 0))
      pass.overlaps.push_back(FindOverlaps(type, input.View, &input.Layers, input.CellsOf(type),
                                           layered->result, made, options.threads));
  return pass;
}

} // namespace wc_vtk
