#include "model/groups.h"

#include "model/elements.h"
#include "model/failure.h"

#include <algorithm>
#include <map>

namespace wc {
namespace {

const std::array<std::string, 4> keywords = {"Point", "Curve", "Surface", "Volume"};

struct Group {
  int dimension;
  std::string tag, name;
  std::vector<GEntity *> entities;

  std::string kindAndTag() const { return keywords[dimension] + " " + tag; }
};

std::vector<Group> groupsOf(GModel &model) {
  std::map<int, std::vector<GEntity *>> byDimension[4];
  model.getPhysicalGroups(byDimension);
  std::vector<Group> groups;
  for (int dimension = 0; dimension < 4; dimension++)
    for (const auto &[tag, entities] : byDimension[dimension])
      groups.push_back(
          {dimension, std::to_string(tag), model.getPhysicalName(dimension, tag), entities});
  return groups;
}

std::string trimmed(const std::string &text) {
  const auto first = text.find_first_not_of(" \t");
  if (first == std::string::npos)
    return "";
  return text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

std::vector<const Group *> groupsCalled(const std::vector<Group> &groups, const std::string &item,
                                        const std::string &option) {
  std::vector<const Group *> named, tagged;
  for (const Group &group : groups) {
    if (!item.empty() && trimmed(group.name) == item)
      named.push_back(&group);
    if (group.tag == item || group.kindAndTag() == item)
      tagged.push_back(&group);
  }
  if (named.empty() && tagged.size() > 1)
    throw Failure(option + ": several physical groups have the tag " + item + "; write \"" +
                  tagged[0]->kindAndTag() + "\" or \"" + tagged[1]->kindAndTag() + "\"");
  return named.empty() ? tagged : named;
}

[[noreturn]] void failOnUnknown(const std::vector<Group> &groups, const std::string &item,
                                const std::string &option) {
  constexpr std::size_t mostListed = 12; // fits a line or two
  std::string known;
  for (std::size_t i = 0; i < std::min(groups.size(), mostListed); i++)
    known += (i ? ", " : "") + (groups[i].name.empty() ? groups[i].kindAndTag() : groups[i].name);
  throw Failure(option + ": no physical group is called \"" + item + "\"; the model has " +
                (groups.empty() ? "none" : known) + (groups.size() > mostListed ? ", ..." : ""));
}

} // namespace

std::vector<std::string> splitList(const std::string &text) {
  std::vector<std::string> items;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(',', start), text.size());
    if (auto item = trimmed(text.substr(start, end - start)); !item.empty())
      items.push_back(std::move(item));
  }
  return items;
}

std::set<GEntity *> entitiesOfGroups(GModel &model, const std::string &list,
                                     const std::string &option) {
  std::set<GEntity *> entities;
  const std::vector<Group> groups = groupsOf(model);
  std::string rest = list;
  while (!splitList(rest).empty()) {
    rest.erase(0, rest.find_first_not_of(", \t"));
    // A name may hold commas, so the longest run of items that is a name wins.
    std::size_t end = rest.size();
    auto found = groupsCalled(groups, trimmed(rest), option);
    while (found.empty() && (end = rest.rfind(',', end - 1)) != std::string::npos)
      found = groupsCalled(groups, trimmed(rest.substr(0, end)), option);
    if (found.empty())
      failOnUnknown(groups, splitList(rest).front(), option);
    for (const Group *group : found)
      for (GEntity *entity : group->entities)
        entities.insert(wholeOf(entity));
    rest.erase(0, end);
  }
  return entities;
}

} // namespace wc
