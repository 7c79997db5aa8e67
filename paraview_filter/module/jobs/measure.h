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
  std::vector<std::int64_t> hOverRHistogram, angleHistogram;
};

// Collective. The fields go to the given leaves, which may hold ghost cells.
Measured Measure(const Team &team, const Leaves &leaves, const Reading &reading,
                 const Measuring &measuring);

// Collective: the highest dimension on any rank. Fails if none has a triangle or tetrahedron.
int HighestDimension(const Team &team, const Mesh &mesh);

// Collective: the summary of all ranks' cells.
wc_summary MergeSummaries(const Team &team, const wc_summary &ours);

} // namespace wc_vtk
