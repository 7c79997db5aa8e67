// Some of the cells of the leaves, with their points and arrays.
#pragma once

#include "data/leaves.h"

#include <functional>

namespace wc_vtk {

// Points with equal values become one, and are sorted by them. Null leaves them as they are.
using PointJoiner = std::function<vtkIdType(vtkIdType point)>;

// Some cells in the given order, as a dataset like `type` with the arrays of leaf `model`.
vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const PointJoiner &join = nullptr);

// The cells that do not belong to another piece.
Ids OwnCells(vtkPointSet *data);
Leaves WithoutGhostCells(const Leaves &leaves);

} // namespace wc_vtk
