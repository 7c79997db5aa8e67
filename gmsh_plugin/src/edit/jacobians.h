#pragma once

#include <cstddef>

namespace wc {

class Edit;
class PeriodicPairs;

// Gives every changed high-order cell a Jacobian of one sign: by bending its inner edges with its
// curved side or, as a last resort, by flattening that side. Returns how many nodes that flattened.
std::size_t mendJacobians(Edit &edit, const PeriodicPairs &periodic);

} // namespace wc
