// Cell arrays that are carried by the overlap of old and new cells, which keeps their integrals.
#pragma once

#include "data/layout.h"

#include <wellcentered.h>

#include <memory>
#include <string>

namespace wc_vtk {

// The overlaps among the elements of one type. Cells are numbered through all leaves.
struct Overlaps {
  std::shared_ptr<wc_transfer> transfer;
  Ids before;  // the cell of each old element
  Ids sources; // for each new element, the cell of its source
};

// `cells` has the cell of each old element of that type.
Overlaps FindOverlaps(int type, const wc_mesh &mesh, const wc_layers *layers,
                      const std::int64_t *cells, const wc_result &result,
                      const wc_layered_result *layered, int threads);

// Null unless the leaf has a cell array of numbers with that name.
vtkAbstractArray *DensityOf(const Leaf &leaf, const std::string &name);

// Replaces an array of `output`, which was filled from those layouts. Integers become doubles.
void Conserve(const std::string &name, const std::vector<Overlaps> &overlaps,
              const std::vector<Layout> &layouts, const Leaves &input, const Leaves &output);

} // namespace wc_vtk
