#include "jobs/distributed.h"

#include "jobs/cuts.h"

#include <algorithm>
#include <chrono>

namespace wc_vtk {
namespace {

// Each move leaves only the places where the old cut crosses the new: lines, points, then none.
// The rest is for cells that a repair spoils at the new cut.
constexpr int mostPasses = 8;
// Of the time that is left, so that there is some for the cuts.
constexpr double timeForOnePass = 0.6;

class DistributedRun {
public:
  DistributedRun(const Team &team, int dimension, const wc_options &options, PassCache &cache)
      : Ranks(team), Dimension(dimension), Options(options), Cache(cache) {}

  Outcome Run(std::unique_ptr<Piece> first, const Reading &reading) {
    const Leaves input = first->GetMesh().leaves;
    this->AllCells = this->CountCells(first->GetMesh());
    this->MostCells = this->Options.max_growth * static_cast<double>(this->AllCells);
    this->KeptSoups = SoupsToKeep(this->Ranks, first->GetMesh());
    MarkBand(*first);
    Travellers cells(this->Ranks, *first, reading);

    this->Result.notWellCenteredBefore =
        this->Ranks.Sum(this->OptimizePiece(std::move(first), cells, true));
    StartMovingCuts(cells);
    int &passes = this->Result.passes;
    for (; !this->MustStop() && passes < mostPasses &&
           PlanMove(this->Ranks, cells, this->Dimension, this->Options, passes == 1);
         passes++) {
      const bool hasWork = cells.Move();
      this->OptimizePiece(std::make_unique<Piece>(this->Ranks, cells.Held(), cells.GetReading()),
                          cells, hasWork);
    }
    this->Result.changed = this->Ranks.Any(this->Result.changed);
    this->Result.leaves = this->Result.changed ? cells.GoHome(this->KeptSoups) : input;
    StopMovingCuts(this->Result.leaves);
    return this->Result;
  }

private:
  [[nodiscard]] std::int64_t CountCells(const Mesh &mesh) const {
    return this->Ranks.Sum(std::int64_t{mesh.elements.Count(this->Dimension)});
  }

  [[nodiscard]] double SecondsLeft() const {
    const std::chrono::duration<double> used = std::chrono::steady_clock::now() - this->Start;
    return this->Options.time_limit - used.count();
  }

  // Returns how many of its cells were not well-centered.
  std::int64_t OptimizePiece(std::unique_ptr<Piece> piece, Travellers &cells, bool hasWork) {
    Mesh &mesh = piece->GetMesh();
    wc_options options = this->Options;
    const auto held = static_cast<double>(this->CountCells(mesh));
    if (options.max_growth > 0)
      options.max_growth =
          std::max(1.0, 1 + (this->MostCells - static_cast<double>(this->AllCells)) / held);
    if (options.time_limit > 0)
      options.time_limit = std::max(timeForOnePass * this->SecondsLeft(), VTK_DBL_MIN);
    const bool works = hasWork && mesh.Dimension() == this->Dimension;
    if (works)
      FreezeCut(*piece, cells);
    const Pass none;
    const Pass &pass = works ? this->Cache.Optimize(mesh, options, this->KeptSoups) : none;
    this->Result.changed |= !pass.layouts.empty();
    this->Result.leftDefects |= pass.leftDefects;
    this->Result.ending = std::max(this->Result.ending, pass.ending);
    if (pass.notWellCentered > 0 || pass.leftDefects) {
      this->Result.report = pass.report;
      this->Result.places = pass.places;
    }
    this->AllCells += this->Ranks.Sum(pass.addedCells);
    cells.Reshape(pass.layouts, [&](const Leaves &old) { return this->Cache.Fill(pass, old); });
    return pass.notWellCenteredBefore;
  }

  // Also gives every rank the same ending.
  bool MustStop() {
    const bool isLate = this->Options.time_limit > 0 && this->SecondsLeft() <= 0;
    if (isLate)
      this->Result.ending = std::max(this->Result.ending, WC_ENDED_TIME_LIMIT);
    this->Result.ending = static_cast<wc_ending>(this->Ranks.Max(this->Result.ending));
    return this->Ranks.Any(isLate) || this->Result.ending == WC_ENDED_CANCELLED;
  }

  const Team &Ranks;
  const int Dimension;
  const wc_options &Options;
  PassCache &Cache;
  const std::chrono::steady_clock::time_point Start = std::chrono::steady_clock::now();
  std::int64_t AllCells = 0;
  double MostCells = 0; // over all ranks and passes, if MaxGrowth is set
  std::vector<bool> KeptSoups;
  Outcome Result;
};

} // namespace

Outcome OptimizeDistributed(const Team &team, std::unique_ptr<Piece> piece, int dimension,
                            const Reading &reading, const wc_options &options, PassCache &cache) {
  return DistributedRun(team, dimension, options, cache).Run(std::move(piece), reading);
}

std::string ReportDistributed(const Team &team, const Outcome &outcome, const Measured &measured) {
  const wc_summary &all = measured.summary;
  std::string report = std::to_string(all.not_well_centered) + " of " + std::to_string(all.cells) +
                       " cells are not well-centered; " +
                       std::to_string(outcome.notWellCenteredBefore) +
                       " were. Ranks: " + std::to_string(team.Size()) +
                       ", passes: " + std::to_string(outcome.passes) + ".";
  if (outcome.ending == WC_ENDED_CANCELLED)
    report += " The run was cancelled.";
  if (outcome.ending == WC_ENDED_TIME_LIMIT)
    report += " The run reached its TimeLimit.";
  const bool speaks =
      (measured.notWellCenteredHere > 0 || outcome.leftDefects) && !outcome.report.empty();
  return report + team.FirstText(speaks ? "\nA pass on rank " + std::to_string(team.Rank()) + ": " +
                                              outcome.report
                                        : "");
}

} // namespace wc_vtk
