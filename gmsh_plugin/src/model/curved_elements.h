#pragma once

#include "model/snapshot.h"

namespace wc {

// Whether the points lie on one line (dimension 1) or plane (2), within a share of their extent.
bool liesInSubspace(const std::vector<SPoint3> &points, int dimension, double tolerance);

// Tells the core the shape of a high-order mesh where no CAD does: adds helpers on the boundaries,
// interfaces and creases that have no elements, and marks those that their nodes bend.
void markCurvedElements(Snapshot &snapshot, const std::set<GEntity *> &onCad, double featureAngle);

} // namespace wc
