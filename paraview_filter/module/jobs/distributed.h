// Optimizes a distributed mesh. Each rank works with its cut frozen; then the cells around what
// is left on a cut move to one rank, which repairs them; at the end all cells go home.
#pragma once

#include "jobs/pass.h"
#include "parallel/piece.h"

namespace wc_vtk {

// All but the leaves is the same on every rank.
struct Outcome {
  Leaves leaves;
  bool changed = false;
  wc_ending ending = WC_ENDED_ON_TARGET;
  bool leftDefects = false;
  std::int64_t notWellCenteredBefore = 0;
  std::string report;
};

// Collective. The leaves come back with node ids.
Outcome OptimizeDistributed(const Team &team, std::unique_ptr<Piece> piece, int dimension,
                            const Reading &reading, const wc_options &options, PassCache &cache);

} // namespace wc_vtk
