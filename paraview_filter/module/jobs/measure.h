// Measures a mesh that may be distributed. The figures are the same on every rank.
#pragma once

#include "convert/mesh.h"
#include "parallel/team.h"

namespace wc_vtk {

struct Measuring {
  bool addFields = true;
  double power = wc_default_fields().power;
  int binCount = 0;
};

struct Measured {
  wc_summary summary = wc_default_summary();
  std::int64_t notWellCenteredHere = 0; // on this rank alone
  std::vector<std::int64_t> hOverRHistogram, angleHistogram;
};

// Collective. The fields go to the given leaves, which may hold ghost cells.
Measured Measure(const Team &team, const Leaves &leaves, const Reading &reading,
                 const Measuring &measuring);

// Collective: the highest dimension on any rank. Fails if none has a triangle or tetrahedron.
int HighestDimension(const Team &team, const Mesh &mesh);

} // namespace wc_vtk
