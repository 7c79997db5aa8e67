// Some of the cells of the leaves, with their points and arrays.
#pragma once

#include "data/leaves.h"

namespace wc_vtk {

// The points that some cells have, ascending.
Ids PointsOfCells(const Leaves &leaves, const Ids &cells);

// Some cells in the given order, as a dataset like `type` with the arrays of leaf `model`. If there
// are `identities`, the points are sorted by them, and those with equal ones are joined.
vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const Ids *identities = nullptr);

// The cells that do not belong to another piece.
Ids OwnCells(vtkPointSet *data);
Leaves WithoutGhostCells(const Leaves &leaves);

} // namespace wc_vtk
