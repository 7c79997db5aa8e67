// Carries the input's arrays over to new points and cells.
#pragma once

#include "data/layout.h"

namespace wc_vtk {

// The dataset, with the arrays of leaf `model`. Floating-point data is interpolated; integers,
// bits and strings are labels, and are copied.
vtkSmartPointer<vtkPointSet> Fill(const Layout &layout, const Leaves &input, std::size_t model);

// Fills one layout for each leaf. With none, the leaves stay as they are.
Leaves FillAll(const std::vector<Layout> &layouts, const Leaves &input);

// An array like `model` whose tuples are those of the named array at the given input points or
// cells. A tuple whose leaf has no such array is zero.
vtkSmartPointer<vtkAbstractArray> Gather(vtkAbstractArray *model, const Leaves &input,
                                         int attributeType, const Ids &sources);

} // namespace wc_vtk
