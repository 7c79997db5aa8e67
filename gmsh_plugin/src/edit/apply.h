#pragma once

#include "model/links.h"
#include "model/shapes.h"

namespace wc {

// Puts a result of the core in the model. The snapshot is of no use afterwards.
void applyResult(Snapshot &snapshot, Shapes &shapes, const Links &links, const wc_result &result);

} // namespace wc
