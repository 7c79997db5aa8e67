// One call of the core's optimizer, on the cells that a rank holds.
#pragma once

#include "convert/densities.h"
#include "convert/mesh.h"
#include "jobs/places.h"
#include "parallel/team.h"

#include <map>

namespace wc_vtk {

struct Pass {
  std::vector<Layout> layouts; // one for each leaf; none if nothing changed
  wc_ending ending = WC_ENDED_ON_TARGET;
  std::int64_t notWellCenteredBefore = 0, notWellCentered = 0, addedCells = 0;
  bool leftDefects = false;
  std::string report;
  std::vector<BadPlace> places;
  std::vector<Overlaps> overlaps;        // only if there are densities
  std::optional<wc_summary> baseSummary; // only for layers
};

// With the counts, the report and the places.
Pass PassOf(const wc_result &result);

// Remembers the passes of a filter's last run, so that a static mesh is optimized once in a series.
class PassCache {
public:
  // Forgets the passes that the last run did not use, or all if the time limit has changed.
  void StartRun(double timeLimit);

  // The cell arrays whose integrals are kept.
  void SetDensities(std::vector<std::string> names) { this->Densities = std::move(names); }

  // A soup comes back merged, unless its block is in `keptSoups`.
  // With `layersBy`, the name of the region array, the mesh must have layers, and they follow.
  const Pass &Optimize(Mesh &mesh, const wc_options &options, const std::vector<bool> &keptSoups,
                       const std::string *layersBy = nullptr);

  // The pass's mesh, with the data of the leaves that it was made from.
  [[nodiscard]] Leaves Fill(const Pass &pass, const Leaves &input) const;

  // Whether this run has called the core.
  [[nodiscard]] bool HasWorked() const { return this->Worked; }

private:
  std::map<std::uint64_t, Pass> Current, Previous;
  std::vector<std::string> Densities;
  double TimeLimit = 0;
  bool Worked = false;
};

// Collective. For each block, whether it is a soup that must stay one: where copies of a point hold
// different data, merging them would lose it.
std::vector<bool> SoupsToKeep(const Team &team, const Mesh &mesh);

} // namespace wc_vtk
