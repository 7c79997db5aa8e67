#include "convert/cell_shape.h"

#include <vtkMath.h>

#include <algorithm>
#include <cmath>

namespace wc_vtk {

void CellShape::Select(const Patch &patch) {
  if (patch.cell != this->Selected.cell) {
    const auto [data, cell] = this->Input.Locate(patch.cell);
    const vtkIdType first = this->Input.points.First(this->Input.cells.LeafOf(patch.cell));
    data->GetCell(cell, this->Cell);
    this->InputPoints.clear();
    for (const vtkIdType point : *this->Cell->GetPointIds())
      this->InputPoints.push_back(first + point);
    this->PointWeights.resize(this->InputPoints.size());
  }
  this->Selected = patch;
}

Barycentric CellShape::PlaceOfPoint(std::size_t i) const {
  const double *parameters = this->Cell->GetParametricCoords() + 3 * i;
  Barycentric place = {1};
  for (int axis = 0; axis < this->Cell->GetCellDimension(); axis++) {
    place[axis + 1] = parameters[axis];
    place[0] -= parameters[axis];
  }
  return place;
}

const std::vector<double> &CellShape::Weights(const Barycentric &place) {
  Barycentric inCell = {};
  for (int i = 0; i <= this->Selected.dimension; i++)
    inCell[this->Selected.corners[i]] = place[i];
  this->Cell->InterpolateFunctions(&inCell[1], this->PointWeights.data());
  return this->PointWeights;
}

// From the cell's first point, so that a mesh far from the origin loses no digits.
vtkVector3d CellShape::Offset(const Barycentric &place) {
  const std::vector<double> &weights = this->Weights(place);
  const double *origin = this->Input.Position(this->InputPoints[0]);
  vtkVector3d offset(0.0);
  for (std::size_t i = 1; i < weights.size(); i++)
    for (int axis = 0; axis < 3; axis++)
      offset[axis] +=
          weights[i] * (this->Input.Position(this->InputPoints[i])[axis] - origin[axis]);
  return offset;
}

vtkVector3d CellShape::Position(const Barycentric &place) {
  vtkVector3d position = this->Offset(place);
  vtkMath::Add(position.GetData(), this->Input.Position(this->InputPoints[0]), position.GetData());
  return position;
}

vtkVector3d CellShape::Tangent(const Barycentric &place, int from, int to) {
  const double step = 1e-4;
  vtkVector3d tangent(0.0);
  for (const double sign : {1.0, -1.0}) {
    Barycentric nearby = place;
    nearby[from] -= sign * step;
    nearby[to] += sign * step;
    const vtkVector3d offset = this->Offset(nearby);
    for (int axis = 0; axis < 3; axis++)
      tangent[axis] += sign * offset[axis] / (2 * step);
  }
  return tangent;
}

// Gauss-Newton. It stops short where the polynomial, taken far outside the cell, folds over.
vtkVector3d CellShape::Approach(const double *point, Barycentric &place) {
  const int dimension = this->Selected.dimension;
  const int mostIterations = 20;
  for (int iteration = 0; iteration < mostIterations; iteration++) {
    vtkVector3d gap;
    vtkMath::Subtract(point, this->Position(place).GetData(), gap.GetData());
    std::array<vtkVector3d, 3> tangents;
    for (int i = 0; i < dimension; i++)
      tangents[i] = this->Tangent(place, 0, i + 1);
    double normal[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}; // NOLINT: vtkMath takes C arrays
    vtkVector3d right(0.0);
    for (int i = 0; i < dimension; i++) {
      right[i] = tangents[i].Dot(gap);
      for (int j = 0; j < dimension; j++)
        normal[i][j] = tangents[i].Dot(tangents[j]);
    }
    vtkVector3d step;
    vtkMath::LinearSolve3x3(normal, right.GetData(), step.GetData());
    if (!(step.Norm() < 2))
      break;
    for (int i = 0; i < dimension; i++) {
      place[i + 1] += step[i];
      place[0] -= step[i];
    }
    if (step.Norm() < 1e-13)
      break;
  }
  return this->Position(place);
}

// The derivatives of the shape functions, at each place of a lattice over the cell.
const std::vector<double> &CellShape::SampledSlopes() {
  const int steps = 8;
  const int dimension = this->Cell->GetCellDimension();
  std::vector<double> &slopes = this->Slopes[{this->Cell->GetCellType(), this->InputPoints.size()}];
  if (!slopes.empty())
    return slopes;
  for (int k = 0; k <= (dimension == 3 ? steps : 0); k++)
    for (int j = 0; j + k <= steps; j++)
      for (int i = 0; i + j + k <= steps; i++) {
        const vtkVector3d place(1.0 * i / steps, 1.0 * j / steps, 1.0 * k / steps);
        const std::size_t at = slopes.size();
        slopes.resize(at + dimension * this->InputPoints.size());
        this->Cell->InterpolateDerivs(place.GetData(), &slopes[at]);
      }
  return slopes;
}

bool CellShape::WouldFold(const std::vector<vtkVector3d> &nodes) {
  // Of the straight cell's Jacobian. It leaves room for a dip between the samples.
  const double leastShare = 0.02;
  const int dimension = this->Cell->GetCellDimension();
  std::vector<vtkVector3d> offsets(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); i++)
    vtkMath::Subtract(nodes[i].GetData(), nodes[0].GetData(), offsets[i].GetData());
  const vtkVector3d normal = offsets[1].Cross(offsets[2]);
  const double straight = normal.Dot(dimension == 3 ? offsets[3] : normal);

  const std::vector<double> &slopes = this->SampledSlopes();
  for (auto slope = slopes.begin(); slope != slopes.end();) {
    std::array<vtkVector3d, 3> tangents = {vtkVector3d(0.0), vtkVector3d(0.0),
                                           dimension == 3 ? vtkVector3d(0.0) : normal};
    for (int i = 0; i < dimension; i++)
      for (const vtkVector3d &offset : offsets) {
        for (int axis = 0; axis < 3; axis++)
          tangents[i][axis] += *slope * offset[axis];
        ++slope;
      }
    if (tangents[0].Cross(tangents[1]).Dot(tangents[2]) / straight < leastShare)
      return true;
  }
  return false;
}

} // namespace wc_vtk
