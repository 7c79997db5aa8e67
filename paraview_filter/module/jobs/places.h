// The places where cells remain, as markers.
#pragma once

#include "data/leaves.h"

#include <wellcentered.h>

#include <array>
#include <string>

class vtkPolyData;

namespace wc_vtk {

// A wc_bad_place that outlives its result.
struct BadPlace {
  std::array<double, 3> point;
  double radius, gap, angle;
  std::int64_t cells;
  std::string cause, description, advice;
};

std::vector<BadPlace> BadPlacesOf(const wc_result &result);

// A diamond at each place, with the place's figures as cell data. The first few also get bars
// along the axes that reach out of the mesh, so that they show where a solid hides the diamond.
void DrawMarkers(const std::vector<BadPlace> &places, const Leaves &mesh, vtkPolyData *markers);

} // namespace wc_vtk
