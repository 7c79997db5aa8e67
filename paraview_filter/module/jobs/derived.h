// Arrays that describe the cells themselves, and so cannot be carried over to new ones.
#pragma once

#include "convert/mesh.h"

namespace wc_vtk {

// Gives the active point normals length 1, and the active cell normals their triangle's direction.
void RenewNormals(const Leaves &leaves);

// Makes Exodus's `element_side` name the cell that each side now lies on.
void RenewSideSets(const Leaves &leaves, const Reading &reading);

} // namespace wc_vtk
