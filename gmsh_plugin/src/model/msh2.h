// What Gmsh's reader loses of an MSH2 file.
#pragma once

#include <string>

namespace wc {

bool isPeriodicMsh2(const std::string &path);

// Whether some elementary entity has elements in one physical group and others in another, as
// converters write. Gmsh puts all of them in both.
bool splitsEntityAmongGroups(const std::string &path);

} // namespace wc
