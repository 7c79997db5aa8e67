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

constexpr double markerShare = 0.025; // of the mesh's diagonal
constexpr vtkIdType mostCrosses = 5;  // as many as the report describes

// The low and the high end on each axis: those of the diamond, and then those of the cross.
constexpr int pointsPerMarker = 12;

vtkSmartPointer<vtkPoints> MarkerPoints(const std::vector<BadPlace> &places, const Leaves &mesh) {
  vtkBoundingBox box;
  for (const Leaf &leaf : mesh)
    if (leaf.data->GetNumberOfPoints() > 0)
      box.AddBounds(leaf.data->GetBounds());
  const double size = markerShare * box.GetDiagonalLength();
  const auto ends = NewArray<vtkDoubleArray>(
      "Points", pointsPerMarker * static_cast<vtkIdType>(places.size()), 3);
  vtkIdType next = 0;
  for (const BadPlace &place : places)
    for (int k = 0; k < pointsPerMarker; k++) {
      const int axis = k % 6 / 2;
      const double way = k % 2 ? 1 : -1;
      std::array<double, 3> end = place.point;
      end[axis] = k < 6 ? end[axis] + way * size : box.GetBound(k % 6) + 3 * way * size;
      ends->SetTypedTuple(next++, end.data());
    }
  auto points = vtkSmartPointer<vtkPoints>::New();
  points->SetData(ends);
  return points;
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
  const auto count = static_cast<vtkIdType>(places.size());
  vtkNew<vtkCellArray> lines;
  vtkNew<vtkCellArray> faces;
  Ids placeOf; // for each cell; polydata numbers its lines first
  for (vtkIdType place = 0; place < std::min(count, mostCrosses); place++)
    for (vtkIdType end = pointsPerMarker * place + 6; end < pointsPerMarker * (place + 1);
         end += 2) {
      lines->InsertNextCell({end, end + 1});
      placeOf.push_back(place);
    }
  for (vtkIdType place = 0; place < count; place++)
    for (int face = 0; face < 8; face++) {
      const vtkIdType first = pointsPerMarker * place;
      faces->InsertNextCell({first + face % 2, first + 2 + face / 2 % 2, first + 4 + face / 4});
      placeOf.push_back(place);
    }
  markers->SetPoints(MarkerPoints(places, mesh));
  markers->SetLines(lines);
  markers->SetPolys(faces);

  const auto add = [&](auto array, auto member) {
    for (vtkIdType cell = 0; cell < array->GetNumberOfTuples(); cell++)
      array->SetValue(cell, places[placeOf[cell]].*member);
    markers->GetCellData()->AddArray(array);
  };
  const auto cells = static_cast<vtkIdType>(placeOf.size());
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
