#pragma once

#include <set>
#include <string>
#include <vector>

class GEntity;
class GModel;

namespace wc {

// The items of a list with commas, without the spaces around them.
std::vector<std::string> splitList(const std::string &text);

// The entities of a list of physical groups, each a name, a tag, or a kind and a tag such as
// "Curve 3". `option` is what messages call the list.
std::set<GEntity *> entitiesOfGroups(GModel &model, const std::string &list,
                                     const std::string &option);

} // namespace wc
