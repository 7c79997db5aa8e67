#pragma once

#include "edit/chains.h"
#include "edit/edit.h"
#include "edit/extrusions.h"
#include "edit/fields.h"

namespace wc {

// Puts an edit in the model. Its snapshot is of no use afterwards. If this throws, the mesh is as
// it was unless `isTouched` has been set. Even then it is valid, unless Gmsh itself gave up midway.
void applyResult(Edit &edit, Extrusions &extrusions, Chains &chains,
                 const std::set<PViewDataGModel *> &densities, bool &isTouched);

} // namespace wc
