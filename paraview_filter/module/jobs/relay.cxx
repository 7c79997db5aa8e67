#include "jobs/relay.h"

#include "data/failure.h"
#include "jobs/measure.h"
#include "parallel/travel.h"

#include <vtkCellData.h>

#include <algorithm>
#include <chrono>

namespace wc_vtk {
namespace {

// A cell within this many layers of a frozen cut may have failed because of it.
constexpr int hinderedLayers = 2;
// The cut moves this many layers: past the hindered cells, with room to repair them.
constexpr int movedLayers = 4;
// Each move leaves only the places where the old cut crosses the new: lines, points, then none.
// The rest is for cells that a repair spoils at the new cut.
constexpr int mostPasses = 8;
// Of the time that is left, so that there is some for the cuts.
constexpr double timeForOnePass = 0.6;

// Cells that missed the target far from any cut, and so gain nothing from moving one.
constexpr const char *triedArray = "WellCentered.Tried";

// The search would spend as long on them as it did before. Those near the cells that have just
// arrived stay free, so as not to be in the way.
void SetAsideTriedCells(Mesh &mesh, std::size_t firstNewcomer) {
  const Nodes &nodes = mesh.GetNodes();
  Ids arrived(mesh.points.Count(), unreached);
  for (vtkIdType point = mesh.points.First(firstNewcomer); point < mesh.points.Count(); point++)
    arrived[nodes.Of(point)] = 0;
  const Ids nearby = Spread(mesh, movedLayers, arrived);
  const Ids tried = ReadIds(mesh.leaves, vtkDataObject::CELL, triedArray);
  ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
    for (vtkIdType i = 0; tried[cell] && nearby[cell] == unreached && i < points.size(); i++)
      mesh.Flag(first + points[i], WC_POINT_CUT);
  });
}

class Race {
public:
  Race(const Team &team, int dimension, const wc_options &options, PassCache &cache)
      : Ranks(team), Dimension(dimension), Options(options), Cache(cache) {}

  Outcome Run(std::unique_ptr<Piece> first, const Reading &reading) {
    const Leaves input = first->GetMesh().leaves;
    this->Result.notWellCenteredBefore = this->Count(first->GetMesh()).not_well_centered;
    this->KeptSoups = SoupsToKeep(this->Ranks, first->GetMesh());
    Travellers cells(this->Ranks, *first, reading);
    first.reset();
    const vtkIdType count = Numbering(cells.Held(), vtkDataObject::CELL).Count();
    WriteIds(cells.Held(), vtkDataObject::CELL, triedArray, Ids(count));

    int passes = 0;
    for (bool hasWork = true;; hasWork = cells.Move()) {
      this->OptimizePiece(cells, hasWork);
      if (++passes == mostPasses || this->MustStop() || !this->PlanMove(cells, passes == 1))
        break;
    }
    this->Report(Mesh(cells.Held(), cells.GetReading()), passes);
    this->Result.changed = this->Ranks.Any(this->Result.changed);
    this->Result.leftDefects = this->Ranks.Any(this->Result.leftDefects);
    this->Result.leaves = this->Result.changed ? cells.GoHome(this->KeptSoups) : input;
    for (const Leaf &leaf : this->Result.leaves)
      leaf.data->GetCellData()->RemoveArray(triedArray);
    return this->Result;
  }

private:
  wc_summary Count(const Mesh &mesh, wc_summary *local = nullptr) const {
    wc_summary ours = wc_default_summary();
    const wc_mesh view = mesh.View();
    const wc_fields fields = this->Fields();
    if (mesh.Dimension() == this->Dimension)
      CallCore(wc_measure, &view, &fields, &ours);
    if (local)
      *local = ours;
    return MergeSummaries(this->Ranks, ours);
  }

  [[nodiscard]] wc_fields Fields() const {
    wc_fields fields = wc_default_fields();
    fields.threads = this->Options.threads;
    return fields;
  }

  [[nodiscard]] double SecondsLeft() const {
    const std::chrono::duration<double> used = std::chrono::steady_clock::now() - this->Start;
    return this->Options.time_limit - used.count();
  }

  void OptimizePiece(Travellers &cells, bool hasWork) {
    Piece piece(this->Ranks, cells.Held(), cells.GetReading());
    Mesh &mesh = piece.GetMesh();
    if (!hasWork || mesh.Dimension() < this->Dimension) {
      cells.Reshape({});
      return;
    }
    for (const auto &shared : piece.Shared())
      for (const vtkIdType node : shared.second)
        mesh.Flag(node, WC_POINT_CUT);
    if (cells.FirstNewcomer() > 0)
      SetAsideTriedCells(mesh, cells.FirstNewcomer());
    wc_options options = this->Options;
    if (options.time_limit > 0)
      options.time_limit = std::max(timeForOnePass * this->SecondsLeft(), VTK_DBL_MIN);
    const Pass &pass = this->Cache.Optimize(mesh, options, this->KeptSoups);
    this->Result.changed |= !pass.layouts.empty();
    this->Result.leftDefects |= pass.leftDefects;
    this->Result.ending = std::max(this->Result.ending, pass.ending);
    this->LastReport = pass.report;
    cells.Reshape(pass.layouts);
  }

  bool MustStop() {
    const bool isLate = this->Options.time_limit > 0 && this->SecondsLeft() <= 0;
    if (isLate)
      this->Result.ending = std::max(this->Result.ending, WC_ENDED_TIME_LIMIT);
    this->Result.ending = static_cast<wc_ending>(this->Ranks.Max(this->Result.ending));
    return this->Ranks.Any(isLate) || this->Result.ending == WC_ENDED_CANCELLED;
  }

  // For each cell, whether it misses the target.
  [[nodiscard]] std::vector<bool> OffTarget(const Mesh &mesh) const {
    std::vector<bool> misses(mesh.cells.Count());
    const wc_index count = mesh.elements.Count(this->Dimension);
    std::vector<double> hOverR(count);
    std::vector<double> maxAngle(count);
    std::vector<std::uint8_t> complete(count);
    wc_fields fields = this->Fields();
    fields.h_over_r = hOverR.data();
    fields.max_angle = maxAngle.data();
    fields.completely_well_centered = complete.data();
    const wc_mesh view = mesh.View();
    if (count > 0)
      CallCore(wc_measure, &view, &fields, nullptr);
    for (wc_index e = 0; e < count; e++)
      if (hOverR[e] <= WC_RIGHT_ANGLE || (this->Options.complete && !complete[e]) ||
          (this->Dimension == 2 ? maxAngle[e] > this->Options.max_angle
                                : hOverR[e] < this->Options.margin))
        misses[mesh.elements.cells[this->Dimension][e]] = true;
    return misses;
  }

  // For each node, 0 if it is near a cell that the cut has hindered, and else `unreached`.
  [[nodiscard]] Ids NearHinderedCells(const Piece &piece) const {
    const Mesh &mesh = piece.GetMesh();
    Ids cut(mesh.points.Count(), unreached);
    for (const auto &shared : piece.Shared())
      for (const vtkIdType node : shared.second)
        cut[node] = 0;
    const Ids nearCut = Spread(mesh, hinderedLayers, cut);
    const std::vector<bool> misses = this->OffTarget(mesh);
    Ids tried = ReadIds(mesh.leaves, vtkDataObject::CELL, triedArray);
    Ids near(mesh.points.Count(), unreached);
    ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
      tried[cell] = misses[cell] && (tried[cell] || nearCut[cell] == unreached) ? 1 : 0;
      for (vtkIdType i = 0; misses[cell] && !tried[cell] && i < points.size(); i++)
        near[mesh.GetNodes().Of(first + points[i])] = 0;
    });
    WriteIds(mesh.leaves, vtkDataObject::CELL, triedArray, tried);
    Spread(mesh, hinderedLayers - 1, near);
    return near;
  }

  // Sends the cells around each troubled node of the cut to the rank that owns it. Cells only ever
  // go to a lower rank, so two ranks never trade places. False if there is nothing to do.
  bool PlanMove(Travellers &cells, bool isFirst) const {
    const Piece piece(this->Ranks, cells.Held(), cells.GetReading());
    Ids troubled = this->NearHinderedCells(piece);
    // Minimizing E_p moves every vertex, so the whole cut has been hindered.
    if (isFirst && this->Options.power_count > 0)
      std::fill(troubled.begin(), troubled.end(), 0);
    Ids destinations = piece.LeastOverRanks(std::move(troubled));
    bool any = false;
    for (vtkIdType node = 0; node < piece.GetMesh().points.Count(); node++) {
      const bool leaves = destinations[node] == 0 && piece.Owner(node) != this->Ranks.Rank();
      destinations[node] = leaves ? piece.Owner(node) : unreached;
      any |= leaves;
    }
    cells.Plan(Spread(piece.GetMesh(), movedLayers, destinations));
    return this->Ranks.Any(any);
  }

  void Report(const Mesh &mesh, int passes) {
    wc_summary ours;
    const wc_summary all = this->Count(mesh, &ours);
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
  std::vector<bool> KeptSoups;
  std::string LastReport;
  Outcome Result;
};

} // namespace

Outcome Relay(const Team &team, std::unique_ptr<Piece> piece, int dimension, const Reading &reading,
              const wc_options &options, PassCache &cache) {
  return Race(team, dimension, options, cache).Run(std::move(piece), reading);
}

} // namespace wc_vtk
