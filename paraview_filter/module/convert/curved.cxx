#include "convert/curved.h"

#include <vtkMath.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace wc_vtk {
namespace {

// What is left of `vector` at right angles to the unit vector `direction`.
vtkVector3d Across(vtkVector3d vector, const vtkVector3d &direction) {
  const double along = vector.Dot(direction);
  for (int axis = 0; axis < 3; axis++)
    vector[axis] -= along * direction[axis];
  return vector;
}

vtkVector3d Between(const double *from, const double *to) {
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

} // namespace

// One element's view of its facet opposite a corner.
struct CurvedGeometry::Side {
  FaceKey key;
  wc_index element;
  int opposite;
};

FaceKey KeyOfFace(const wc_index *corners, int count) {
  FaceKey key = {WC_NONE, WC_NONE, WC_NONE};
  std::copy_n(corners, count, key.begin());
  std::sort(key.begin(), key.end());
  return key;
}

CurvedGeometry::CurvedGeometry(Mesh &mesh, double featureAngle)
    : Input(mesh), Shape(mesh), SmoothCosine(std::cos(vtkMath::RadiansFromDegrees(featureAngle))),
      AnyHighOrder(std::any_of(
          mesh.elements.attached.begin(), mesh.elements.attached.end(),
          [](const auto &attached) { return attached.highOrderType != VTK_EMPTY_CELL; })) {
  if (!this->AnyHighOrder)
    return;
  for (int dimension = 1; dimension <= 3; dimension++)
    for (const vtkIdType cell : mesh.elements.cells[dimension])
      this->Patches[dimension].push_back({this->IsHighOrder(cell) ? cell : WC_NONE, dimension});
  for (int dimension = mesh.Dimension(); dimension > 0; dimension--)
    this->AddFeatures(dimension);
  for (int dimension = 1; dimension <= 2; dimension++)
    for (wc_index element = 0; element < mesh.elements.Count(dimension); element++)
      if (this->LeavesItsPlane(this->Patches[dimension][element]))
        mesh.FlagElement(dimension, element, WC_ELEMENT_CURVED);
}

bool CurvedGeometry::IsHighOrder(vtkIdType cell) const {
  if (!this->AnyHighOrder)
    return false;
  const auto [data, index] = this->Input.Locate(cell);
  return IsHighOrderSimplex(data->GetCellType(index));
}

bool CurvedGeometry::IsCurved(int dimension, wc_index element) const {
  const std::uint8_t *flags = this->Input.View().element_flags[dimension];
  return flags && (flags[element] & WC_ELEMENT_CURVED);
}

wc_mesh CurvedGeometry::View() {
  wc_mesh mesh = this->Input.View();
  mesh.project_context = this;
  mesh.project = [](void *self, int dimension, wc_index element, const double *weights,
                    double *point) {
    auto *geometry = static_cast<CurvedGeometry *>(self);
    try {
      if (!geometry->RanOutOfMemory)
        geometry->Project(dimension, element, weights, point);
    } catch (const std::bad_alloc &) {
      geometry->RanOutOfMemory = true;
    }
    return geometry->RanOutOfMemory ? 0 : 1;
  };
  return mesh;
}

void CurvedGeometry::CheckProjections() const {
  if (this->RanOutOfMemory)
    throw std::bad_alloc();
}

void CurvedGeometry::Project(int dimension, wc_index element, const double *weights,
                             double *point) {
  Barycentric place = {};
  std::copy_n(weights, dimension + 1, place.begin());
  this->Shape.Select(this->Patches[dimension][element]);
  const vtkVector3d nearest = this->Shape.Approach(point, place);
  std::copy_n(nearest.GetData(), 3, point);
}

// Sorted, so that the sides of one facet stand together. An element in two groups counts once.
std::vector<CurvedGeometry::Side> CurvedGeometry::SidesOf(int dimension) const {
  std::vector<Side> sides;
  std::set<FaceKey> seen;
  for (wc_index element = 0; element < this->Input.elements.Count(dimension); element++) {
    const wc_index *corners = this->Input.elements.Corners(dimension, element);
    if (dimension < this->Input.Dimension() &&
        !seen.insert(KeyOfFace(corners, dimension + 1)).second)
      continue;
    for (int opposite = 0; opposite <= dimension; opposite++) {
      FaceKey facet = {};
      for (int i = 0; i < dimension; i++)
        facet[i] = corners[(opposite + 1 + i) % (dimension + 1)];
      sides.push_back({KeyOfFace(facet.data(), dimension), element, opposite});
    }
  }
  std::stable_sort(sides.begin(), sides.end(),
                   [](const Side &a, const Side &b) { return a.key < b.key; });
  return sides;
}

// The direction into a line or triangle from the middle of one of its facets, across that facet.
vtkVector3d CurvedGeometry::Conormal(int dimension, const Side &side) {
  const Patch &patch = this->Patches[dimension][side.element];
  const wc_index *corners = this->Input.elements.Corners(dimension, side.element);
  Barycentric middle = {};
  std::fill_n(middle.begin(), dimension + 1, 1.0 / dimension);
  middle[side.opposite] = 0;
  const auto tangent = [&](int from, int to) {
    if (patch.cell == WC_NONE)
      return Between(this->Input.Position(corners[from]), this->Input.Position(corners[to]));
    this->Shape.Select(patch);
    return this->Shape.Tangent(middle, from, to);
  };
  const int start = (side.opposite + 1) % (dimension + 1);
  const vtkVector3d inward = tangent(start, side.opposite);
  if (dimension == 1)
    return inward.Normalized();
  return Across(inward, tangent(start, (start + 1) % 3).Normalized()).Normalized();
}

bool CurvedGeometry::IsFeature(int dimension, const Side *sides, std::ptrdiff_t count) {
  const std::int32_t *labels = this->Input.View().labels[dimension];
  if (count != 2 || (labels && labels[sides[0].element] != labels[sides[1].element]))
    return true;
  return dimension < 3 &&
         -this->Conormal(dimension, sides[0]).Dot(this->Conormal(dimension, sides[1])) <
             this->SmoothCosine;
}

// The patch of an element's facet, whose corners are given.
Patch CurvedGeometry::FacePatch(int dimension, wc_index element, const wc_index *corners) const {
  const Patch &whole = this->Patches[dimension][element];
  const wc_index *all = this->Input.elements.Corners(dimension, element);
  Patch face = {whole.cell, dimension - 1};
  for (int i = 0; i < dimension; i++)
    face.corners[i] = whole.corners[std::find(all, all + dimension, corners[i]) - all];
  return face;
}

void CurvedGeometry::AddFeatures(int dimension) {
  const int below = dimension - 1;
  std::multimap<FaceKey, wc_index> tagged;
  for (wc_index element = 0; below > 0 && element < this->Input.elements.Count(below); element++)
    tagged.emplace(KeyOfFace(this->Input.elements.Corners(below, element), dimension), element);

  const std::vector<Side> sides = this->SidesOf(dimension);
  for (auto side = sides.begin(), end = side; side != sides.end(); side = end) {
    end = std::find_if(side, sides.end(), [&](const Side &s) { return s.key != side->key; });
    const auto [firstTag, endOfTags] = tagged.equal_range(side->key);
    for (auto tag = firstTag; tag != endOfTags; ++tag)
      if (this->Patches[below][tag->second].cell == WC_NONE)
        this->Patches[below][tag->second] = this->FacePatch(
            dimension, side->element, this->Input.elements.Corners(below, tag->second));
    if (firstTag != endOfTags || !this->IsFeature(dimension, &*side, end - side))
      continue;
    const wc_index *corners = &side->key[3 - dimension];
    if (below == 0) {
      this->Input.Flag(*corners, WC_POINT_FIXED);
    } else {
      this->Patches[below].push_back(this->FacePatch(dimension, side->element, corners));
      this->Input.AddFace(below, corners, this->Input.elements.cells[dimension][side->element]);
    }
  }
}

// Whether a line bends, or a triangle bulges, by more than float32 coordinates could feign.
bool CurvedGeometry::LeavesItsPlane(const Patch &patch) {
  if (patch.cell == WC_NONE)
    return false;
  this->Shape.Select(patch);
  const auto corner = [&](int i) {
    return this->Input.Position(this->Shape.Points()[patch.corners[i]]);
  };
  const vtkVector3d edge = Between(corner(0), corner(1));
  const vtkVector3d first = edge.Normalized();
  const vtkVector3d second = patch.dimension == 1
                                 ? vtkVector3d(0.0)
                                 : Across(Between(corner(0), corner(2)), first).Normalized();
  const double tolerance = 1e-5 * edge.Norm();
  for (int from = 0; from <= patch.dimension; from++)
    for (int to = 0; to <= patch.dimension; to++) {
      Barycentric place = {};
      place[from] += 2.0 / 3;
      place[to] += 1.0 / 3;
      const vtkVector3d offset = Between(corner(0), this->Shape.Position(place).GetData());
      if (Across(Across(offset, first), second).Norm() > tolerance)
        return true;
    }
  return false;
}

} // namespace wc_vtk
