// Lets the core follow the curved boundaries of high-order cells, as it follows CAD.
#pragma once

#include "convert/cell_shape.h"

namespace wc_vtk {

// The points of a face in ascending order, after as many WC_NONE as it takes to make three.
using FaceKey = std::array<wc_index, 3>;
FaceKey KeyOfFace(const wc_index *corners, int count);

class CurvedGeometry {
public:
  // Gives the mesh an element for each facet on a boundary or interface and each crease of the true
  // shape, fixes the corners where such lines meet at an angle, and flags what is curved. Does
  // nothing to a mesh without high-order cells.
  CurvedGeometry(Mesh &mesh, double featureAngle);

  [[nodiscard]] bool HasHighOrderCells() const { return this->AnyHighOrder; }
  [[nodiscard]] bool IsHighOrder(vtkIdType cell) const;
  [[nodiscard]] bool IsCurved(int dimension, wc_index element) const;

  // The mesh, with a projection that calls back into this object.
  wc_mesh View();

  // Throws if one of those calls ran out of memory. The core only works around that.
  void CheckProjections() const;

  // Moves `point` onto the true shape of a curved element; `weights` are a first guess.
  void Project(int dimension, wc_index element, const double *weights, double *point);

private:
  struct Side;

  [[nodiscard]] std::vector<Side> SidesOf(int dimension) const;
  [[nodiscard]] bool IsFeature(int dimension, const Side *sides, std::ptrdiff_t count);
  vtkVector3d Conormal(int dimension, const Side &side);
  [[nodiscard]] Patch FacePatch(int dimension, wc_index element, const wc_index *corners) const;
  void AddFeatures(int dimension);
  bool LeavesItsPlane(const Patch &patch);

  Mesh &Input;
  CellShape Shape;
  double SmoothCosine;
  bool AnyHighOrder;
  bool RanOutOfMemory = false;
  std::array<std::vector<Patch>, 4> Patches;
};

} // namespace wc_vtk
