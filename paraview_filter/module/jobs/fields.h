// The quality arrays of a mesh's cells and points.
#pragma once

#include "convert/mesh.h"

namespace wc_vtk {

// Measures the triangles and tetrahedra of `mesh`, and adds the arrays to `leaves`, which have the
// shape of its first leaves. `dimension` is the highest on any rank: only cells of that dimension
// count at the points, in the histograms of `settings`, and in `summary`, which may be null.
void AddFields(const Mesh &mesh, int dimension, const wc_fields &settings, wc_summary *summary,
               const Leaves &leaves);

// Whether the leaf holds the arrays of an earlier AddFields.
bool HasFields(const Leaf &leaf);

// Copies the point arrays of AddFields: tuple i of `from` goes to tuple places[i] of `to`.
void CopyPointFields(vtkPointSet *from, const Ids &places, vtkPointSet *to);

} // namespace wc_vtk
