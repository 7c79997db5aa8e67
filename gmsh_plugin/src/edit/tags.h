#pragma once

namespace wc {

class Edit;

// Closes the gaps that a committed edit left in the tags, as Gmsh does after its own operations.
// What physical groups hold comes first, so that a file of them alone has no gaps either. Gmsh's
// own renumbering takes a second for a million triangles, and forgets the order of the nodes.
void renumber(const Edit &edit);

} // namespace wc
