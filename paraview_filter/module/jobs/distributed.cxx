#include "jobs/distributed.h"

#include "data/failure.h"
#include "jobs/cuts.h"
#include "jobs/measure.h"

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
    const wc_summary before = this->Summarize(first->GetMesh());
    this->Result.notWellCenteredBefore = before.not_well_centered;
    this->MostCells = this->Options.max_growth * static_cast<double>(before.cells);
    this->KeptSoups = SoupsToKeep(this->Ranks, first->GetMesh());
    Travellers cells(this->Ranks, *first, reading);
    first.reset();
    StartMovingCuts(cells.Held());

    int passes = 0;
    for (bool hasWork = true;; hasWork = cells.Move()) {
      this->OptimizePiece(cells, hasWork);
      passes++;
      if (this->MustStop() || passes == mostPasses ||
          !PlanMove(this->Ranks, cells, this->Dimension, this->Options, passes == 1))
        break;
    }
    this->Report(Mesh(cells.Held(), cells.GetReading()), passes);
    this->Result.changed = this->Ranks.Any(this->Result.changed);
    this->Result.leftDefects = this->Ranks.Any(this->Result.leftDefects);
    this->Result.leaves = this->Result.changed ? cells.GoHome(this->KeptSoups) : input;
    StopMovingCuts(this->Result.leaves);
    return this->Result;
  }

private:
  wc_summary Summarize(const Mesh &mesh, wc_summary *local = nullptr) const {
    wc_summary ours = wc_default_summary();
    const wc_mesh view = mesh.View();
    wc_fields fields = wc_default_fields();
    fields.threads = this->Options.threads;
    if (mesh.Dimension() == this->Dimension)
      CallCore(wc_measure, &view, &fields, &ours);
    if (local)
      *local = ours;
    return MergeSummaries(this->Ranks, ours);
  }

  [[nodiscard]] double SecondsLeft() const {
    const std::chrono::duration<double> used = std::chrono::steady_clock::now() - this->Start;
    return this->Options.time_limit - used.count();
  }

  void OptimizePiece(Travellers &cells, bool hasWork) {
    Piece piece(this->Ranks, cells.Held(), cells.GetReading());
    Mesh &mesh = piece.GetMesh();
    const std::int64_t allCells =
        this->Ranks.Sum(std::int64_t{mesh.elements.Count(this->Dimension)});
    if (!hasWork || mesh.Dimension() < this->Dimension) {
      cells.Reshape({});
      return;
    }
    FreezeCut(piece, cells.FirstNewcomer());
    wc_options options = this->Options;
    if (options.max_growth > 0)
      options.max_growth = std::max(1.0, this->MostCells / static_cast<double>(allCells));
    if (options.time_limit > 0)
      options.time_limit = std::max(timeForOnePass * this->SecondsLeft(), VTK_DBL_MIN);
    const Pass &pass = this->Cache.Optimize(mesh, options, this->KeptSoups);
    this->Result.changed |= !pass.layouts.empty();
    this->Result.leftDefects |= pass.leftDefects;
    this->Result.ending = std::max(this->Result.ending, pass.ending);
    this->LastReport = pass.report;
    cells.Reshape(pass.layouts);
  }

  // Also gives every rank the same ending.
  bool MustStop() {
    const bool isLate = this->Options.time_limit > 0 && this->SecondsLeft() <= 0;
    if (isLate)
      this->Result.ending = std::max(this->Result.ending, WC_ENDED_TIME_LIMIT);
    this->Result.ending = static_cast<wc_ending>(this->Ranks.Max(this->Result.ending));
    return this->Ranks.Any(isLate) || this->Result.ending == WC_ENDED_CANCELLED;
  }

  void Report(const Mesh &mesh, int passes) {
    wc_summary ours;
    const wc_summary all = this->Summarize(mesh, &ours);
    std::string &report = this->Result.report;
    report = std::to_string(all.not_well_centered) + " of " + std::to_string(all.cells) +
             " cells are not well-centered; " + std::to_string(this->Result.notWellCenteredBefore) +
             " were. Ranks: " + std::to_string(this->Ranks.Size()) +
             ", passes: " + std::to_string(passes) + ".";
    if (this->Result.ending == WC_ENDED_CANCELLED)
      report += " The run was cancelled.";
    if (this->Result.ending == WC_ENDED_TIME_LIMIT)
      report += " The run reached its TimeLimit.";
    const bool speaks =
        (ours.not_well_centered > 0 || this->Result.leftDefects) && !this->LastReport.empty();
    report += this->Ranks.FirstText(speaks ? "\nThe last pass on rank " +
                                                 std::to_string(this->Ranks.Rank()) + ": " +
                                                 this->LastReport
                                           : "");
  }

  const Team &Ranks;
  const int Dimension;
  const wc_options &Options;
  PassCache &Cache;
  const std::chrono::steady_clock::time_point Start = std::chrono::steady_clock::now();
  double MostCells = 0; // over all ranks and passes, if MaxGrowth is set
  std::vector<bool> KeptSoups;
  std::string LastReport;
  Outcome Result;
};

} // namespace

Outcome OptimizeDistributed(const Team &team, std::unique_ptr<Piece> piece, int dimension,
                            const Reading &reading, const wc_options &options, PassCache &cache) {
  return DistributedRun(team, dimension, options, cache).Run(std::move(piece), reading);
}

} // namespace wc_vtk
