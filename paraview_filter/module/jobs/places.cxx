#include "jobs/places.h"

#include "data/arrays.h"

#include <vtkBoundingBox.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>

namespace wc_vtk {
namespace {

constexpr double markerShare = 0.025;  // of the mesh's diagonal
constexpr double barShare = 0.2;       // of a marker
constexpr std::size_t mostCrosses = 5; // as many as the report describes

using Point = std::array<double, 3>;

Point Shifted(Point point, int axis, double by) {
  point[axis % 3] += by;
  return point;
}

// Triangles that share no points, each with the place that it marks.
struct Triangles {
  std::vector<Point> corners;
  Ids places;

  void Add(std::size_t place, const Point &a, const Point &b, const Point &c) {
    this->corners.insert(this->corners.end(), {a, b, c});
    this->places.push_back(static_cast<vtkIdType>(place));
  }

  void AddDiamond(std::size_t place, const Point &middle, double size) {
    for (const double x : {-size, size})
      for (const double y : {-size, size})
        for (const double z : {-size, size})
          this->Add(place, Shifted(middle, 0, x), Shifted(middle, 1, y), Shifted(middle, 2, z));
  }

  // A long tetrahedron. A line would be one pixel wide.
  void AddBar(std::size_t place, const Point &low, const Point &high, int axis, double width) {
    const std::array<Point, 4> x = {Shifted(low, axis + 1, -width), Shifted(low, axis + 1, width),
                                    Shifted(high, axis + 2, -width),
                                    Shifted(high, axis + 2, width)};
    for (int i = 0; i < 4; i++)
      this->Add(place, x[i], x[(i + 1) % 4], x[(i + 2) % 4]);
  }
};

Triangles Draw(const std::vector<BadPlace> &places, const Leaves &mesh) {
  vtkBoundingBox box;
  for (const Leaf &leaf : mesh)
    if (leaf.data->GetNumberOfPoints() > 0)
      box.AddBounds(leaf.data->GetBounds());
  const double size = markerShare * box.GetDiagonalLength();
  Triangles triangles;
  for (std::size_t place = 0; place < places.size(); place++) {
    triangles.AddDiamond(place, places[place].point, size);
    for (int axis = 0; place < mostCrosses && axis < 3; axis++) {
      Point low = places[place].point;
      Point high = low;
      low[axis] = box.GetMinPoint()[axis] - 3 * size;
      high[axis] = box.GetMaxPoint()[axis] + 3 * size;
      triangles.AddBar(place, low, high, axis, barShare * size);
    }
  }
  return triangles;
}

} // namespace

std::vector<BadPlace> BadPlacesOf(const wc_result &result) {
  std::vector<BadPlace> places;
  for (wc_index i = 0; i < result.place_count; i++) {
    const wc_bad_place &p = *result.places[i];
    places.push_back({{p.point[0], p.point[1], p.point[2]},
                      p.radius,
                      p.gap,
                      p.angle,
                      p.cells,
                      p.cause,
                      p.description,
                      p.advice});
  }
  return places;
}

void DrawMarkers(const std::vector<BadPlace> &places, const Leaves &mesh, vtkPolyData *markers) {
  markers->Initialize();
  if (places.empty())
    return;
  const Triangles triangles = Draw(places, mesh);
  const auto cells = static_cast<vtkIdType>(triangles.places.size());
  const auto corners = NewArray<vtkDoubleArray>("Points", 3 * cells, 3);
  const auto connectivity = NewArray<vtkIdTypeArray>("Connectivity", 3 * cells);
  const auto offsets = NewArray<vtkIdTypeArray>("Offsets", cells + 1);
  for (vtkIdType i = 0; i < 3 * cells; i++) {
    corners->SetTypedTuple(i, triangles.corners[i].data());
    connectivity->SetValue(i, i);
  }
  for (vtkIdType cell = 0; cell <= cells; cell++)
    offsets->SetValue(cell, 3 * cell);
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> faces;
  points->SetData(corners);
  faces->SetData(offsets, connectivity);
  markers->SetPoints(points);
  markers->SetPolys(faces);

  const auto add = [&](auto array, auto member) {
    for (vtkIdType cell = 0; cell < cells; cell++)
      array->SetValue(cell, places[triangles.places[cell]].*member);
    markers->GetCellData()->AddArray(array);
  };
  add(NewArray<vtkIdTypeArray>("Cells", cells), &BadPlace::cells);
  add(NewArray<vtkDoubleArray>("Radius", cells), &BadPlace::radius);
  add(NewArray<vtkDoubleArray>("Gap", cells), &BadPlace::gap);
  add(NewArray<vtkDoubleArray>("Angle", cells), &BadPlace::angle);
  add(NewArray<vtkStringArray>("Cause", cells), &BadPlace::cause);
  add(NewArray<vtkStringArray>("Description", cells), &BadPlace::description);
  add(NewArray<vtkStringArray>("Advice", cells), &BadPlace::advice);
  markers->GetCellData()->SetActiveScalars("Cells");
}

} // namespace wc_vtk
