#include "jobs/measure.h"

#include "data/failure.h"
#include "data/subset.h"
#include "jobs/fields.h"
#include "parallel/halo.h"

#include <algorithm>
#include <numeric>

namespace wc_vtk {
namespace {

// For each point of the dataset without its ghost cells, the point that it is in `data`.
Ids OwnPoints(vtkPointSet *data) {
  if (data->HasAnyGhostCells())
    return PointsOfCells({{data}}, OwnCells(data));
  Ids all(data->GetNumberOfPoints());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// Ghost cells are measured where they stand. They may repeat each other, or stop short of the
// cells around a point, so the points take their values from the mesh without them.
void AddFieldsWithGhosts(const Leaves &leaves, const Leaves &stripped, const Reading &reading,
                         int dimension, wc_fields settings) {
  settings.h_over_r_histogram = settings.angle_histogram = nullptr;
  AddFields(Mesh(leaves, reading), dimension, settings, nullptr, leaves);
  for (std::size_t i = 0; i < leaves.size(); i++)
    CopyPointFields(stripped[i].data, OwnPoints(leaves[i].data), leaves[i].data);
}

wc_summary MergeSummaries(const Team &team, const wc_summary &ours) {
  wc_summary total = wc_default_summary();
  for (const wc_summary &piece : team.FromEachRank(ours))
    wc_summary_merge(&total, &piece);
  return total;
}

} // namespace

int HighestDimension(const Team &team, const Mesh &mesh) {
  const auto dimension = static_cast<int>(team.Max(mesh.Dimension()));
  if (dimension == 0)
    throw Failure("the mesh has no triangles or tetrahedra");
  return dimension;
}

Measured Measure(const Team &team, const Leaves &leaves, const Reading &reading,
                 const Measuring &measuring) {
  const bool hasGhosts = std::any_of(
      leaves.begin(), leaves.end(), [](const Leaf &leaf) { return leaf.data->HasAnyGhostCells(); });
  const Leaves own = hasGhosts ? WithoutGhostCells(leaves) : leaves;
  const std::unique_ptr<Mesh> mesh = WithHalo(team, own, reading);
  const int dimension = HighestDimension(team, *mesh);

  Measured measured;
  wc_fields settings = wc_default_fields();
  settings.power = measuring.power;
  settings.threads = reading.threads;
  settings.bin_count = measuring.binCount;
  if (measuring.binCount > 0) {
    measured.hOverRHistogram.resize(measuring.binCount);
    measured.angleHistogram.resize(measuring.binCount);
    settings.h_over_r_histogram = measured.hOverRHistogram.data();
    settings.angle_histogram = measured.angleHistogram.data();
  }
  const wc_mesh view = mesh->View();
  if (measuring.addFields)
    AddFields(*mesh, dimension, settings, &measured.summary, own);
  else if (mesh->Dimension() == dimension)
    CallCore(wc_measure, &view, &settings, &measured.summary);
  if (measuring.addFields && hasGhosts)
    AddFieldsWithGhosts(leaves, own, reading, dimension, settings);
  measured.notWellCenteredHere = measured.summary.not_well_centered;
  measured.summary = MergeSummaries(team, measured.summary);
  team.SumEach(measured.hOverRHistogram);
  team.SumEach(measured.angleHistogram);
  return measured;
}

} // namespace wc_vtk
