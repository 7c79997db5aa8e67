// The true shape of a high-order cell, or of one of its faces.
#pragma once

#include "convert/mesh.h"

#include <vtkGenericCell.h>
#include <vtkVector.h>

#include <map>

namespace wc_vtk {

using Barycentric = std::array<double, 4>;

// A face of an input cell, the whole cell included.
struct Patch {
  vtkIdType cell = WC_NONE;
  int dimension = 0;
  std::array<int, 4> corners = {0, 1, 2, 3}; // which of the cell's
};

// Evaluates one patch at a time, with VTK's own shape functions.
class CellShape {
public:
  explicit CellShape(const Mesh &mesh) : Input(mesh) {}

  void Select(const Patch &patch);

  // Of the selected cell.
  [[nodiscard]] const std::vector<vtkIdType> &Points() const { return this->InputPoints; }
  [[nodiscard]] Barycentric PlaceOfPoint(std::size_t i) const;
  const std::vector<double> &Weights(const Barycentric &place);

  // Places are barycentric coordinates of the patch.
  vtkVector3d Position(const Barycentric &place);

  // The rate of change of position when weight moves from corner `from` to corner `to`.
  vtkVector3d Tangent(const Barycentric &place, int from, int to);

  // Moves `place` to that nearest to `point`, on the patch or past its sides. Returns its position.
  vtkVector3d Approach(const double *point, Barycentric &place);

  // Whether a cell of the selected type would turn inside out somewhere with its points at `nodes`.
  bool WouldFold(const std::vector<vtkVector3d> &nodes);

private:
  const std::vector<double> &SampledSlopes();
  vtkVector3d Offset(const Barycentric &place);

  const Mesh &Input;
  Patch Selected;
  vtkNew<vtkGenericCell> Cell;
  std::vector<vtkIdType> InputPoints;
  std::vector<double> PointWeights;
  std::map<std::pair<int, std::size_t>, std::vector<double>> Slopes; // by type and point count
};

} // namespace wc_vtk
