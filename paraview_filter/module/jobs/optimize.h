// Optimizes a mesh that may be distributed.
#pragma once

#include "jobs/pass.h"

namespace wc_vtk {

// All but the leaves and the places is the same on every rank.
struct Optimized {
  Leaves leaves;
  wc_summary summary = wc_default_summary();
  std::int64_t notWellCenteredBefore = 0;
  bool needsAttention = false; // cells remain or are defective, or the run was cut short
  std::string report;
  std::vector<BadPlace> places;
};

// Collective. The output has no ghost cells, and its points are in double precision.
Optimized Optimize(const Team &team, const Leaves &given, Reading reading, wc_options options,
                   PassCache &cache);

} // namespace wc_vtk
