#pragma once

#include "edit/edit.h"

namespace wc {

// Closes the gaps that an edit leaves in the tags, as Gmsh does after its own operations. What
// physical groups hold comes first, so that a file of them alone has no gaps either. Gmsh's own
// renumbering takes a second for a million triangles, and forgets the order of the nodes.
class Renumbering {
public:
  explicit Renumbering(const Edit &edit);

  // Follows the commit of the edit.
  void commit() const noexcept;

private:
  Crew crew;
  std::vector<MVertex *> nodesInOrder;
  std::vector<GEntity *> entities;
};

} // namespace wc
