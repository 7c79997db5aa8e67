#include "convert/rebuild.h"

#include "data/failure.h"

#include <vtkGenericCell.h>
#include <vtkNew.h>
#include <vtkVector.h>

#include <algorithm>
#include <map>

namespace wc_vtk {
namespace {

// A point of the result.
struct ResultNode {
  vtkIdType identity; // the input node that it is; past the input's points if it is new
  vtkVector3d position;
  wc_index movedIndex; // in the result's lists, or WC_NONE
};

// An element of the result, and the piece of the input that it belongs to.
struct Owner {
  int dimension;
  wc_index element, source;
  std::size_t leaf;
  wc_index body;
};

class Rebuilder {
public:
  Rebuilder(const Mesh &mesh, const wc_result &result, const std::vector<bool> &keptSoups)
      : Input(mesh), Result(result), KeptSoups(keptSoups), MovedIndex(MovedIndices(result)),
        Builders(mesh.leaves.size()), AddedAs(mesh.points.Count(), WC_NONE) {}

  std::vector<Layout> Run() {
    if (this->Input.leaves.size() == 1 && !this->Input.GetNodes().AnyJoined() &&
        !this->IsKeptSoup(0))
      this->AddPointsInOrder();
    // The cells go first, since they place points best.
    for (int dimension = 3; dimension >= 0; dimension--)
      for (wc_index element = 0; element < this->Result.mesh->element_count[dimension]; element++)
        this->AddElement(dimension, element);
    this->AddOtherCells();
    this->AddUnusedPoints();
    std::vector<Layout> layouts;
    for (std::size_t leaf = 0; leaf < this->Builders.size(); leaf++)
      layouts.push_back(this->Builders[leaf].Finish(this->Input.leaves[leaf].data));
    return layouts;
  }

private:
  static std::vector<wc_index> MovedIndices(const wc_result &result) {
    std::vector<wc_index> indices(result.mesh->point_count, WC_NONE);
    for (wc_index i = 0; i < result.moved_count; i++)
      indices[result.moved_points[i]] = i;
    return indices;
  }

  [[nodiscard]] ResultNode VertexNode(wc_index vertex) const {
    const wc_index source = this->Result.point_source[vertex];
    return {source == WC_NONE ? this->Input.points.Count() + vertex : source,
            vtkVector3d(this->Result.mesh->points + std::ptrdiff_t{3} * vertex),
            this->MovedIndex[vertex]};
  }

  [[nodiscard]] bool IsKeptSoup(std::size_t leaf) const {
    return this->KeptSoups[this->Input.leaves[leaf].block];
  }

  // The first of a node's input points in a leaf and body, or WC_NONE.
  [[nodiscard]] wc_index CopyIn(vtkIdType identity, std::size_t leaf, wc_index body) const {
    if (identity >= this->Input.points.Count())
      return WC_NONE;
    const Nodes &nodes = this->Input.GetNodes();
    auto point = static_cast<wc_index>(identity);
    while (point != WC_NONE &&
           (this->Input.points.LeafOf(point) != leaf || nodes.BodyOf(point) != body))
      point = nodes.NextCopy(point);
    return point;
  }

  // The source cell's own point at a node, or WC_NONE.
  wc_index CopyInSource(vtkIdType identity, const Owner &owner) {
    const auto [data, cell] =
        this->Input.Locate(this->Input.elements.cells[owner.dimension][owner.source]);
    for (const vtkIdType index : this->Points.Read(data, cell)) {
      const vtkIdType point = this->Input.points.First(owner.leaf) + index;
      if (this->Input.GetNodes().Of(point) == identity)
        return static_cast<wc_index>(point);
    }
    return WC_NONE;
  }

  [[nodiscard]] bool IsBeside(wc_index cell, const Owner &owner) const {
    if (!this->OnlyCopies.empty())
      return true;
    const wc_index point = *this->Input.InputCorners(this->Input.Dimension(), cell);
    return !this->IsKeptSoup(owner.leaf) && this->Input.GetNodes().BodyOf(point) == owner.body &&
           this->Input.leaves[this->Input.points.LeafOf(point)].block ==
               this->Input.leaves[owner.leaf].block;
  }

  // Interpolates within the owner's own block and body, whose data may differ from its neighbours'.
  std::vector<Weight> WeightsAt(const ResultNode &node, const Owner &owner) {
    const wc_index movedIndex = node.movedIndex;
    int dimension = this->Input.Dimension();
    wc_index source = WC_NONE;
    std::array<double, 4> place = {};
    if (movedIndex != WC_NONE && this->IsBeside(this->Result.moved_cells[movedIndex], owner)) {
      source = this->Result.moved_cells[movedIndex];
      std::copy_n(this->Result.moved_weights + std::ptrdiff_t{4} * movedIndex, 4, place.begin());
    } else {
      dimension = owner.dimension;
      CallCore(wc_result_locate, &this->Result, dimension, owner.element, node.position.GetData(),
               &source, place.data());
    }

    std::vector<Weight> weights;
    weights.reserve(place.size());
    const vtkIdType cell = this->Input.elements.cells[dimension][source];
    if (const auto [data, index] = this->Input.Locate(cell);
        IsHighOrderSimplex(data->GetCellType(index))) {
      data->GetCell(index, this->Cell);
      std::vector<double> values(this->Cell->GetNumberOfPoints());
      this->Cell->InterpolateFunctions(&place[1], values.data());
      const vtkIdType first = this->Input.points.First(this->Input.cells.LeafOf(cell));
      for (int i = 0; i < this->Cell->GetNumberOfPoints(); i++)
        weights.push_back({first + this->Cell->GetPointId(i), values[i]});
    } else {
      for (int i = 0; i <= dimension; i++)
        if (place[i] != 0)
          weights.push_back({this->Input.InputCorners(dimension, source)[i], place[i]});
    }
    return weights;
  }

  // The input point that gives a node its integer data: the core's choice, if the owner has it.
  [[nodiscard]] vtkIdType CodeSource(const ResultNode &node, wc_index copy, const Owner &owner,
                                     const std::vector<Weight> &weights) const {
    const vtkIdType chosen = node.movedIndex == WC_NONE
                                 ? node.identity
                                 : this->Result.moved_code_sources[node.movedIndex];
    if (chosen == node.identity && copy != WC_NONE)
      return copy;
    for (const Weight &corner : weights)
      if (this->Input.GetNodes().Of(corner.point) == chosen)
        return corner.point;
    const wc_index beside = this->CopyIn(chosen, owner.leaf, owner.body);
    if (beside != WC_NONE)
      return beside;
    return std::max_element(weights.begin(), weights.end(),
                            [](const Weight &a, const Weight &b) { return a.weight < b.weight; })
        ->point;
  }

  vtkIdType AddPoint(const ResultNode &node, wc_index copy, const Owner &owner) {
    LayoutBuilder &builder = this->Builders[owner.leaf];
    if (node.movedIndex == WC_NONE && copy != WC_NONE)
      return builder.AddPoint(node.position.GetData(), copy, copy);
    const std::vector<Weight> weights = this->WeightsAt(node, owner);
    return builder.AddPoint(node.position.GetData(), this->CodeSource(node, copy, owner, weights),
                            copy != WC_NONE ? copy : node.identity, weights);
  }

  // The index of a node among the points of the owner's leaf.
  vtkIdType PointFor(const ResultNode &node, const Owner &owner) {
    if (this->IsKeptSoup(owner.leaf))
      return this->AddPoint(node, this->CopyInSource(node.identity, owner), owner);
    const wc_index copy = this->CopyIn(node.identity, owner.leaf, owner.body);
    vtkIdType &index =
        copy != WC_NONE
            ? this->AddedAs[copy]
            : this->NewlyAdded.try_emplace({node.identity, owner.leaf, owner.body}, WC_NONE)
                  .first->second;
    if (index == WC_NONE)
      index = this->AddPoint(node, copy, owner);
    return index;
  }

  // Where no vertex has copies, this reads each list once, where the cells would jump about in
  // them.
  void AddPointsInOrder() {
    const wc_mesh &mesh = *this->Result.mesh;
    this->Builders[0].Reserve(std::size_t{0} + mesh.element_count[0] + mesh.element_count[1] +
                                  mesh.element_count[2] + mesh.element_count[3],
                              mesh.point_count);
    this->OnlyCopies.resize(mesh.point_count);
    for (wc_index vertex = 0; vertex < mesh.point_count; vertex++)
      this->OnlyCopies[vertex] =
          static_cast<wc_index>(this->PointFor(this->VertexNode(vertex), {}));
  }

  vtkIdType PointAt(wc_index vertex, const Owner &owner) {
    return this->OnlyCopies.empty() ? this->PointFor(this->VertexNode(vertex), owner)
                                    : this->OnlyCopies[vertex];
  }

  void AddElement(int dimension, wc_index element) {
    static const std::array<int, 4> linearTypes = {VTK_VERTEX, VTK_LINE, VTK_TRIANGLE, VTK_TETRA};
    const wc_index source = this->Result.element_source[dimension][element];
    const vtkIdType cell = this->Input.elements.cells[dimension][source];
    const Owner owner = {
        dimension, element, source, this->Input.cells.LeafOf(cell),
        this->Input.GetNodes().BodyOf(*this->Input.InputCorners(dimension, source))};
    const wc_index *corners = CornersOf(*this->Result.mesh, dimension, element);
    this->Stream.clear();
    for (int i = 0; i <= dimension; i++)
      this->Stream.push_back(this->PointAt(corners[i], owner));

    const wc_mesh &mesh = *this->Result.mesh;
    const std::int32_t layout =
        mesh.layout_of[dimension] ? mesh.layout_of[dimension][element] : WC_NONE;
    for (int i = 0; layout != WC_NONE && i < mesh.layouts[layout].node_count; i++)
      this->Stream.push_back(
          this->PointAt(mesh.nodes[dimension][this->NextNode[dimension]++], owner));
    const auto [data, index] = this->Input.Locate(cell);
    const int given = data->GetCellType(index);
    const int type = IsHighOrderSimplex(given) ? given : linearTypes[dimension];
    this->Builders[owner.leaf].AddCell(type, this->Stream, cell, cell);
  }

  // The index of an input point that is frozen or in no cell.
  vtkIdType KeptPoint(vtkIdType point, std::size_t leaf) {
    const Nodes &nodes = this->Input.GetNodes();
    if (!this->IsKeptSoup(leaf))
      point = this->CopyIn(nodes.Of(point), leaf, nodes.BodyOf(point));
    if (this->AddedAs[point] == WC_NONE)
      this->AddedAs[point] =
          this->Builders[leaf].AddPoint(this->Input.Position(point), point, point);
    return this->AddedAs[point];
  }

  void AddOtherCells() {
    std::vector<bool> isElement(this->Input.cells.Count());
    for (const auto &cells : this->Input.elements.cells)
      for (const vtkIdType cell : cells)
        isElement[cell] = true;
    for (vtkIdType cell = 0; cell < this->Input.cells.Count(); cell++) {
      if (isElement[cell])
        continue;
      const std::size_t leaf = this->Input.cells.LeafOf(cell);
      const auto [data, index] = this->Input.Locate(cell);
      this->Builders[leaf].CopyCell(data, index, cell, cell, [&](vtkIdType point) {
        return this->KeptPoint(this->Input.points.First(leaf) + point, leaf);
      });
    }
  }

  void AddUnusedPoints() {
    for (vtkIdType point = 0; point < this->Input.points.Count(); point++)
      if (!this->Input.GetNodes().IsUsed(point))
        this->KeptPoint(point, this->Input.points.LeafOf(point));
  }

  const Mesh &Input;
  const wc_result &Result;
  const std::vector<bool> &KeptSoups;
  std::vector<wc_index> MovedIndex; // for each vertex, its place in the result's moved lists
  std::array<std::size_t, 4> NextNode = {}; // in the result's lists of high-order nodes
  vtkNew<vtkGenericCell> Cell;
  std::vector<LayoutBuilder> Builders;
  std::vector<wc_index> OnlyCopies; // for each vertex, if all have just one point
  std::vector<vtkIdType> AddedAs;   // for each input point
  std::map<std::tuple<vtkIdType, std::size_t, wc_index>, vtkIdType> NewlyAdded;
  std::vector<vtkIdType> Stream;
  CellPoints Points;
};

} // namespace

std::vector<Layout> Rebuild(const Mesh &mesh, const wc_result &result,
                            const std::vector<bool> &keptSoups) {
  return Rebuilder(mesh, result, keptSoups).Run();
}

} // namespace wc_vtk
