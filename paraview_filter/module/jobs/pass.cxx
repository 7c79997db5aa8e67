#include "jobs/pass.h"

#include "convert/high_order.h"
#include "convert/rebuild.h"
#include "data/failure.h"
#include "data/fill.h"
#include "data/hash.h"
#include "jobs/layers.h"

#include <vtkLogger.h>
#include <vtkPointData.h>
#include <vtkVariant.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace wc_vtk {
namespace {

// The time limit is left out: later passes get what earlier ones left of it. Nor do the threads and
// Strict change the mesh.
std::uint64_t MixOptions(std::uint64_t hash, wc_options options) {
  options.time_limit = options.threads = options.strict = 0;
  std::vector<double> values(options.powers, options.powers + options.power_count);
  for (int i = 0; const wc_option_info *option = wc_option(i); i++)
    if (option->kind != WC_OPTION_POWERS)
      values.push_back(wc_option_get(&options, option));
  return MixAll(hash, values);
}

Pass RunCore(Mesh &mesh, const wc_options &options, const std::vector<bool> &keptSoups,
             bool findsOverlaps) {
  const HighOrder highOrder(mesh);
  wc_mesh view = mesh.View();
  highOrder.AttachTo(view);
  wc_result *made = nullptr;
  CallCore(wc_optimize, &view, &options, &made);
  const std::unique_ptr<wc_result, decltype(&wc_result_free)> result(made, wc_result_free);
  Pass pass = PassOf(*result);
  pass.addedCells =
      result->mesh->element_count[mesh.Dimension()] - view.element_count[mesh.Dimension()];
  if (result->changed)
    pass.layouts = Rebuild(mesh, *result, keptSoups);
  for (int d = 1; result->changed && findsOverlaps && d <= 3; d++)
    if (view.element_count[d] > 0)
      pass.overlaps.push_back(
          FindOverlaps(d, view, nullptr, view.element_ids[d], *result, nullptr, options.threads));
  return pass;
}

bool AreEqual(vtkAbstractArray *array, vtkIdType a, vtkIdType b) {
  auto *numbers = vtkDataArray::SafeDownCast(array);
  const int width = array->GetNumberOfComponents();
  for (int c = 0; c < width; c++) {
    if (numbers) {
      const double first = numbers->GetComponent(a, c);
      const double second = numbers->GetComponent(b, c);
      if (first != second && !(std::isnan(first) && std::isnan(second)))
        return false;
    } else if (array->GetVariantValue(a * width + c) != array->GetVariantValue(b * width + c)) {
      return false;
    }
  }
  return true;
}

// Whether two copies of a node within one leaf hold different data.
bool HasJumps(const Mesh &mesh, std::size_t leaf) {
  vtkPointData *arrays = mesh.leaves[leaf].data->GetPointData();
  const vtkIdType first = mesh.points.First(leaf);
  const vtkIdType end = mesh.points.First(leaf + 1);
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
    vtkAbstractArray *array = arrays->GetAbstractArray(i);
    if (array == arrays->GetGlobalIds() || array == arrays->GetPedigreeIds())
      continue;
    for (vtkIdType point = first; point < end; point++) {
      const vtkIdType copy = mesh.GetNodes().NextCopy(point);
      if (copy != WC_NONE && copy < end && !AreEqual(array, point - first, copy - first))
        return true;
    }
  }
  return false;
}

} // namespace

Pass PassOf(const wc_result &result) {
  vtkLogF(TRACE, "%s", result.trace);
  Pass pass;
  pass.ending = result.ending;
  pass.notWellCenteredBefore = result.not_well_centered_before;
  pass.notWellCentered = result.not_well_centered;
  pass.leftDefects =
      result.defective + result.duplicates + result.flattened_nodes > 0 || result.looks_geographic;
  pass.report = result.report;
  pass.places = BadPlacesOf(result);
  return pass;
}

Leaves PassCache::Fill(const Pass &pass, const Leaves &input) const {
  Leaves output = FillAll(pass.layouts, input);
  for (const std::string &name : this->Densities)
    Conserve(name, pass.overlaps, pass.layouts, input, output);
  return output;
}

void PassCache::StartRun(double timeLimit) {
  if (std::exchange(this->TimeLimit, timeLimit) != timeLimit)
    this->Current.clear();
  this->Previous = std::move(this->Current);
  this->Current.clear();
  this->Worked = false;
}

const Pass &PassCache::Optimize(Mesh &mesh, const wc_options &options,
                                const std::vector<bool> &keptSoups, const std::string *layersBy) {
  const bool findsOverlaps = !this->Densities.empty();
  const std::uint64_t key =
      Mix(Mix(MixOptions(mesh.Fingerprint(), options), std::hash<std::vector<bool>>()(keptSoups)),
          findsOverlaps);
  auto known = this->Previous.extract(key);
  // The fingerprint does not cover the regions of prisms.
  if (known && !layersBy && known.mapped().ending != WC_ENDED_CANCELLED)
    return this->Current[key] = std::move(known.mapped());
  this->Previous.clear();
  this->Worked = true;
  return this->Current[key] = layersBy ? OptimizeLayers(mesh, *layersBy, options, findsOverlaps)
                                       : RunCore(mesh, options, keptSoups, findsOverlaps);
}

std::vector<bool> SoupsToKeep(const Team &team, const Mesh &mesh) {
  int blocks = 0;
  for (const Leaf &leaf : mesh.leaves)
    blocks = std::max(blocks, leaf.block + 1);
  std::vector<std::int64_t> jumps(team.Max(blocks));
  for (std::size_t i = 0; mesh.GetNodes().AnyJoined() && i < mesh.leaves.size(); i++)
    if (IsSoup(mesh.leaves[i].data) && HasJumps(mesh, i))
      jumps[mesh.leaves[i].block]++;
  team.SumEach(jumps);
  return {jumps.begin(), jumps.end()};
}

} // namespace wc_vtk
