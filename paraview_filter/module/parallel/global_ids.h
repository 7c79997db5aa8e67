// VTK's global ids of points and cells, and its marks on shared points.
#pragma once

#include "convert/mesh.h"
#include "parallel/team.h"

namespace wc_vtk {

// Collective: whether every leaf with points, or with cells, has global ids for them.
bool HasGlobalIds(const Team &team, const Leaves &leaves, int attributeType);
Ids ReadGlobalIds(const Leaves &leaves, int attributeType);

// Collective. Between ranks, only global ids can tell a cut from a crack: if there are any, copies
// them to the leaves as node ids, and returns a reading that joins by those.
Reading TrustGlobalIds(const Team &team, const Leaves &leaves, Reading reading);

struct ValidIds {
  bool ofPoints, ofCells;
};

// Collective. Numbers the points and the cells afresh if they have global ids that are not
// `valid`, or are distributed and have none. Renews the marks on shared points too.
void RenewGlobalIds(const Team &team, const Leaves &input, const Leaves &leaves,
                    const Reading &reading, ValidIds valid);

} // namespace wc_vtk
