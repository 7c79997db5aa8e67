#pragma once

#include "data/leaves.h"

namespace wc_vtk {

// The indices of some keys, in the order that sorts them. Equal keys keep their order.
Ids OrderOf(const Ids &keys);

} // namespace wc_vtk
