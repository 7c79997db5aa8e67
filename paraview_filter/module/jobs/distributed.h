// Optimizes a distributed mesh. Each rank works with its cut frozen; then the cells around what
// is left on a cut move to one rank, which repairs them; at the end all cells go home.
#pragma once

#include "jobs/measure.h"
#include "jobs/pass.h"
#include "parallel/piece.h"

namespace wc_vtk {

// The leaves, leftDefects, the report and the places are this rank's; the rest is the same on every
// rank.
struct Outcome {
  Leaves leaves;
  bool changed = false;
  wc_ending ending = WC_ENDED_ON_TARGET;
  bool leftDefects = false;
  std::int64_t notWellCenteredBefore = 0;
  std::string report;           // of the last pass here that left something undone
  std::vector<BadPlace> places; // likewise
  int passes = 1;
};

// Collective. The leaves come back with node ids.
Outcome OptimizeDistributed(const Team &team, std::unique_ptr<Piece> piece, int dimension,
                            const Reading &reading, const wc_options &options, PassCache &cache);

// Collective. The report for all ranks, given how their result measures.
std::string ReportDistributed(const Team &team, const Outcome &outcome, const Measured &measured);

} // namespace wc_vtk
