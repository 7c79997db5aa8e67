#include "jobs/optimize.h"

#include "data/failure.h"
#include "data/subset.h"
#include "jobs/derived.h"
#include "jobs/distributed.h"
#include "jobs/fields.h"
#include "jobs/layers.h"
#include "jobs/measure.h"
#include "parallel/global_ids.h"

#include <vtkDoubleArray.h>
#include <vtkPointData.h>

#include <algorithm>

namespace wc_vtk {
namespace {

// Single precision could round an acute angle back over 90 degrees further down the pipeline.
void WidenPoints(vtkPointSet *data) {
  if (!data->GetPoints() || data->GetPoints()->GetDataType() == VTK_DOUBLE)
    return;
  const auto positions = NewArray<vtkDoubleArray>("Points", data->GetNumberOfPoints(), 3);
  positions->DeepCopy(data->GetPoints()->GetData());
  vtkNew<vtkPoints> points;
  points->SetData(positions);
  data->SetPoints(points);
}

Outcome OptimizeAlone(const Team &team, Piece &piece, const wc_options &options, PassCache &cache,
                      const std::string *layersBy, std::optional<wc_summary> &baseSummary) {
  Mesh &mesh = piece.GetMesh();
  const Pass &pass = cache.Optimize(mesh, options, SoupsToKeep(team, mesh), layersBy);
  baseSummary = pass.baseSummary;
  return {cache.Fill(pass, mesh.leaves), !pass.layouts.empty(), pass.ending, pass.leftDefects,
          pass.notWellCenteredBefore,    pass.report,           pass.places};
}

std::string CrackNote(std::int64_t points) {
  if (points == 0)
    return "";
  return "\n" + std::to_string(points) + " coincident points were taken as the sides of a crack. " +
         "If they are a seam, set MergePoints to Always.";
}

} // namespace

Optimized Optimize(const Team &team, const Leaves &given, Reading reading, wc_options options,
                   PassCache &cache) {
  const bool strict = options.strict != 0;
  options.strict = 0;
  const Leaves own = WithoutGhostCells(given);
  reading.findCracks = true;
  auto piece = std::make_unique<Piece>(team, own, TrustGlobalIds(team, own, reading));
  reading.findCracks = false;
  const bool hasLayers = team.IsAlone() && HasLayers(piece->GetMesh()) &&
                         (!reading.frozenPlaces || reading.frozenPlaces->empty());
  const int dimension =
      hasLayers ? piece->GetMesh().Dimension() : HighestDimension(team, piece->GetMesh());
  const std::int64_t crackPoints = team.Sum(piece->GetMesh().GetNodes().CrackPoints());

  cache.StartRun(options.time_limit);
  std::optional<wc_summary> baseSummary;
  const Outcome outcome =
      team.IsAlone()
          ? OptimizeAlone(team, *piece, options, cache, hasLayers ? &reading.regionArray : nullptr,
                          baseSummary)
          : OptimizeDistributed(team, std::move(piece), dimension, reading, options, cache);
  piece.reset();
  Optimized optimized;
  optimized.leaves = outcome.leaves;
  for (const Leaf &leaf : optimized.leaves)
    WidenPoints(leaf.data);

  // Node ids, which only a distributed run has, keep the cracks open.
  reading.fixedPointArray.clear();
  reading.joining = team.IsAlone() ? reading.joining : Joining::ByNodeId;
  const bool keptConnectivity = options.keep_connectivity || !outcome.changed;
  // Strips and polylines fall apart even so.
  const bool splitCells = team.Any(Numbering(optimized.leaves, vtkDataObject::CELL).Count() !=
                                   Numbering(own, vtkDataObject::CELL).Count());
  RenewGlobalIds(team, own, optimized.leaves, reading,
                 {keptConnectivity, keptConnectivity && !splitCells});
  if (outcome.changed)
    RenewNormals(optimized.leaves);
  if (!keptConnectivity && team.IsAlone())
    RenewSideSets(optimized.leaves, reading);
  Measuring measuring;
  measuring.addFields = team.Any(std::any_of(given.begin(), given.end(), HasFields));
  const Measured measured =
      dimension > 0 ? Measure(team, optimized.leaves, reading, measuring) : Measured{};
  optimized.summary = baseSummary.value_or(measured.summary);
  for (const Leaf &leaf : optimized.leaves)
    leaf.data->GetPointData()->RemoveArray(nodeIdArray);

  optimized.notWellCenteredBefore = outcome.notWellCenteredBefore;
  optimized.report =
      (team.IsAlone() ? outcome.report : ReportDistributed(team, outcome, measured)) +
      CrackNote(crackPoints);
  // On several ranks, a later pass may have cured what an earlier one left.
  if (team.IsAlone() || measured.notWellCenteredHere > 0 || outcome.leftDefects)
    optimized.places = outcome.places;
  if (!team.Any(cache.HasWorked()))
    optimized.report += "\nThe mesh is that of the last run, whose result was reused.";
  const wc_summary &after = optimized.summary;
  const bool centers = options.goal == WC_GOAL_WELL_CENTERED;
  const bool hasNegative =
      after.negative_couplings + after.non_delaunay_facets + after.wrong_side_facets > 0;
  const bool fails = centers ? after.not_well_centered > 0 : hasNegative;
  optimized.needsAttention = team.Any(outcome.leftDefects) || fails || hasNegative ||
                             outcome.ending >= WC_ENDED_TIME_LIMIT;
  if (strict && fails)
    throw Failure(std::string("Strict is set, and ") + (centers ? "cells" : "negative weights") +
                  " remain. " + optimized.report);
  return optimized;
}

} // namespace wc_vtk
