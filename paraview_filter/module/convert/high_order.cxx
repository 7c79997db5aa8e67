#include "convert/high_order.h"

#include "data/failure.h"

#include <algorithm>
#include <cmath>

namespace wc_vtk {

HighOrderNodes::HighOrderNodes(const Mesh &mesh, CurvedGeometry &geometry, const wc_result &result,
                               const std::vector<wc_index> &unmovedAs)
    : Input(mesh), Geometry(geometry), Result(result) {
  if (geometry.IsHighOrder()) {
    this->KeepUnchanged(unmovedAs);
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

void HighOrderNodes::KeepUnchanged(const std::vector<wc_index> &unmovedAs) {
  CellShape shape(this->Input);
  for (int dimension = 1; dimension <= 3; dimension++)
    for (wc_index element = 0; element < this->Input.InputCount(dimension); element++) {
      const vtkIdType cell = this->Input.elements.cells[dimension][element];
      if (!this->Geometry.IsHighOrder(cell))
        continue;
      std::array<wc_index, 4> corners = {};
      for (int i = 0; i <= dimension; i++)
        corners[i] = unmovedAs[this->Input.elements.Corners(dimension, element)[i]];
      shape.Select({cell, dimension});
      for (std::size_t i = dimension + 1; i < shape.Points().size(); i++) {
        const Key key = KeyOf(corners.data(), dimension, shape.PlaceOfPoint(i));
        const wc_index node = this->Input.GetNodes().Of(shape.Points()[i]);
        if (key.front().first != WC_NONE)
          this->Known.try_emplace(key,
                                  ResultNode{node, vtkVector3d(this->Input.Position(node)), true});
      }
    }
}

// Lines come first: an edge on a line follows that line, not the triangles beside it.
void HighOrderNodes::FindCarriers() {
  const wc_mesh &mesh = *this->Result.mesh;
  for (int dimension = 1; dimension <= 2; dimension++)
    for (wc_index element = 0; element < mesh.element_count[dimension]; element++) {
      const wc_index *corners = mesh.corners[dimension] + std::ptrdiff_t{dimension + 1} * element;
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

const ResultNode &HighOrderNodes::At(int dimension, wc_index element, const Barycentric &place) {
  const wc_mesh &mesh = *this->Result.mesh;
  const wc_index *corners = mesh.corners[dimension] + std::ptrdiff_t{dimension + 1} * element;
  const Key key = KeyOf(corners, dimension, place);
  if (const auto known = this->Known.find(key); known != this->Known.end())
    return known->second;

  const double *origin = mesh.points + std::ptrdiff_t{3} * key.front().first;
  vtkVector3d position(origin);
  for (int i = 0; i <= dimension; i++)
    for (int axis = 0; axis < 3; axis++)
      position[axis] +=
          place[i] * (mesh.points[std::ptrdiff_t{3} * corners[i] + axis] - origin[axis]);
  this->BendOntoCarrier(key, position);
  const vtkIdType identity =
      this->Input.points.Count() + mesh.point_count + static_cast<vtkIdType>(this->Known.size());
  return this->Known.try_emplace(key, ResultNode{identity, position, false}).first->second;
}

} // namespace wc_vtk
