#include "convert/high_order.h"

#include "data/failure.h"

#include <vtkMath.h>

#include <algorithm>
#include <cmath>

namespace wc_vtk {

HighOrderNodes::HighOrderNodes(const Mesh &mesh, CurvedGeometry &geometry, const wc_result &result)
    : Input(mesh), Geometry(geometry), Result(result), Shape(mesh) {
  if (geometry.HasHighOrderCells()) {
    this->HasStayed.assign(result.mesh->point_count, true);
    for (wc_index i = 0; i < result.moved_count; i++)
      this->HasStayed[result.moved_points[i]] = false;
    this->FindSurvivors();
    this->FindCarriers();
  }
}

HighOrderNodes::Key HighOrderNodes::KeyOf(const wc_index *corners, int dimension,
                                          const Barycentric &place) {
  const double steps = 720720; // a multiple of every order up to 16
  Key key;
  for (int i = 0; i <= dimension; i++)
    if (const long weight = std::lround(steps * place[i]); weight != 0)
      key.emplace_back(corners[i], weight);
  std::sort(key.begin(), key.end());
  return key;
}

void HighOrderNodes::FindSurvivors() {
  std::vector<wc_index> vertexOf(this->Input.points.Count(), WC_NONE);
  for (wc_index vertex = 0; vertex < this->Result.mesh->point_count; vertex++)
    if (this->Result.point_source[vertex] != WC_NONE)
      vertexOf[this->Result.point_source[vertex]] = vertex;
  const auto hasStayed = [this](const auto &entry) -> bool { return this->HasStayed[entry.first]; };
  CellShape &shape = this->Shape;
  const std::uint8_t *flags = this->Input.View().point_flags;
  for (int dimension = 1; dimension <= 3; dimension++)
    for (wc_index element = 0; element < this->Input.InputCount(dimension); element++) {
      const vtkIdType cell = this->Input.elements.cells[dimension][element];
      if (!this->Geometry.IsHighOrder(cell))
        continue;
      std::array<wc_index, 4> corners = {};
      for (int i = 0; i <= dimension; i++)
        corners[i] = vertexOf[this->Input.elements.Corners(dimension, element)[i]];
      shape.Select({cell, dimension});
      for (std::size_t i = dimension + 1; i < shape.Points().size(); i++) {
        const Key key = KeyOf(corners.data(), dimension, shape.PlaceOfPoint(i));
        const wc_index node = this->Input.GetNodes().Of(shape.Points()[i]);
        if (key.front().first == WC_NONE)
          continue;
        if (!std::all_of(key.begin(), key.end(), hasStayed)) {
          this->Displaced.try_emplace(key, node);
          continue;
        }
        const bool isShared =
            flags && (flags[node] & (WC_POINT_FIXED | WC_POINT_FROZEN | WC_POINT_CUT));
        this->Known.try_emplace(
            key, ResultNode{node, vtkVector3d(this->Input.Position(node)), true, isShared});
      }
    }
}

// Lines come first: an edge on a line follows that line, not the triangles beside it.
void HighOrderNodes::FindCarriers() {
  const wc_mesh &mesh = *this->Result.mesh;
  for (int dimension = 1; dimension <= 2; dimension++)
    for (wc_index element = 0; element < mesh.element_count[dimension]; element++) {
      const wc_index *corners = CornersOf(mesh, dimension, element);
      this->Carriers.try_emplace(KeyOfFace(corners, dimension + 1), dimension, element);
      for (int i = 0; dimension == 2 && i < 3; i++) {
        const std::array<wc_index, 2> edge = {corners[i], corners[(i + 1) % 3]};
        this->Carriers.try_emplace(KeyOfFace(edge.data(), 2), dimension, element);
      }
    }
}

void HighOrderNodes::BendOntoCarrier(const Key &key, vtkVector3d &position) {
  if (key.size() > 3)
    return;
  FaceKey face = {};
  std::transform(key.begin(), key.end(), face.begin(),
                 [](const auto &entry) { return entry.first; });
  const auto carrier = this->Carriers.find(KeyOfFace(face.data(), static_cast<int>(key.size())));
  if (carrier == this->Carriers.end())
    return;
  const auto [dimension, element] = carrier->second;
  wc_index source = WC_NONE;
  Barycentric place = {};
  CallCore(wc_result_locate, &this->Result, dimension, element, position.GetData(), &source,
           place.data());
  if (this->Geometry.IsCurved(dimension, source))
    this->Geometry.Project(dimension, source, place.data(), position.GetData());
}

vtkVector3d HighOrderNodes::StraightPlace(int dimension, wc_index element,
                                          const Barycentric &place) const {
  const wc_mesh &mesh = *this->Result.mesh;
  const wc_index *corners = CornersOf(mesh, dimension, element);
  const double *origin = mesh.points + std::ptrdiff_t{3} * corners[0];
  vtkVector3d position(origin);
  for (int i = 1; i <= dimension; i++)
    for (int axis = 0; axis < 3; axis++)
      position[axis] +=
          place[i] * (mesh.points[std::ptrdiff_t{3} * corners[i] + axis] - origin[axis]);
  return position;
}

ResultNode &HighOrderNodes::At(int dimension, wc_index element, const Barycentric &place) {
  const wc_mesh &mesh = *this->Result.mesh;
  const Key key = KeyOf(CornersOf(mesh, dimension, element), dimension, place);
  if (const auto known = this->Known.find(key); known != this->Known.end())
    return known->second;
  vtkVector3d position = this->StraightPlace(dimension, element, place);
  this->BendOntoCarrier(key, position);
  const auto displaced = this->Displaced.find(key);
  const vtkIdType identity = displaced != this->Displaced.end()
                                 ? displaced->second
                                 : this->Input.points.Count() + mesh.point_count +
                                       static_cast<vtkIdType>(this->Known.size());
  return this->Known.try_emplace(key, ResultNode{identity, position, false}).first->second;
}

vtkIdType HighOrderNodes::SourceCell(int dimension, wc_index element) const {
  return this->Input.elements.cells[dimension][this->Result.element_source[dimension][element]];
}

std::vector<ResultNode *> HighOrderNodes::Of(int dimension, wc_index element) {
  this->Shape.Select({this->SourceCell(dimension, element), dimension});
  std::vector<ResultNode *> nodes;
  for (std::size_t i = dimension + 1; i < this->Shape.Points().size(); i++)
    nodes.push_back(&this->At(dimension, element, this->Shape.PlaceOfPoint(i)));
  return nodes;
}

// False, with nothing done, unless the cell has changed and is folded.
bool HighOrderNodes::Flatten(wc_index cell, double keptShare, std::set<vtkIdType> &flattened) {
  const int dimension = this->Input.Dimension();
  const wc_mesh &mesh = *this->Result.mesh;
  const std::vector<ResultNode *> nodes = this->Of(dimension, cell);
  std::vector<vtkVector3d> positions;
  bool isAsItWas = true;
  for (int i = 0; i <= dimension; i++) {
    const wc_index vertex = CornersOf(mesh, dimension, cell)[i];
    positions.emplace_back(mesh.points + std::ptrdiff_t{3} * vertex);
    isAsItWas &= this->HasStayed[vertex];
  }
  for (const ResultNode *node : nodes) {
    positions.push_back(node->position);
    isAsItWas &= node->isAsItWas;
  }
  if (isAsItWas || !this->Shape.WouldFold(positions))
    return false;

  const double rounding = 1e-9 * std::sqrt(vtkMath::Distance2BetweenPoints(positions[0].GetData(),
                                                                           positions[1].GetData()));
  for (std::size_t i = 0; i < nodes.size(); i++) {
    const vtkVector3d straight =
        this->StraightPlace(dimension, cell, this->Shape.PlaceOfPoint(dimension + 1 + i));
    vtkVector3d bulge;
    vtkMath::Subtract(nodes[i]->position.GetData(), straight.GetData(), bulge.GetData());
    if (nodes[i]->isShared || bulge.Norm() <= rounding)
      continue;
    for (int axis = 0; axis < 3; axis++)
      nodes[i]->position[axis] = straight[axis] + keptShare * bulge[axis];
    nodes[i]->isAsItWas = false;
    flattened.insert(nodes[i]->identity);
  }
  return true;
}

vtkIdType HighOrderNodes::Unfold() {
  // Gentle steps first. The last ones straighten, which is always valid but may fold a neighbour.
  const int gentleRounds = 8;
  const int mostRounds = 16;
  const double gentleShare = 0.75;
  const int dimension = this->Input.Dimension();
  std::set<vtkIdType> flattened;
  bool anyFolded = this->Geometry.HasHighOrderCells();
  for (int round = 0; anyFolded && round < mostRounds; round++) {
    anyFolded = false;
    for (wc_index cell = 0; cell < this->Result.mesh->element_count[dimension]; cell++)
      if (this->Geometry.IsHighOrder(this->SourceCell(dimension, cell)))
        anyFolded |= this->Flatten(cell, round < gentleRounds ? gentleShare : 0, flattened);
  }
  if (anyFolded)
    throw Failure("a curved cell folds over beside points that must stay; KeepBoundary or a finer "
                  "mesh may help");
  return static_cast<vtkIdType>(flattened.size());
}

} // namespace wc_vtk
