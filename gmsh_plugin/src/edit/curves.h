#pragma once

class GEdge;

namespace wc {

// Lists a curve's lines and nodes from one end to the other, as Gmsh's meshers make and need them.
void putInOrder(GEdge &curve);

} // namespace wc
