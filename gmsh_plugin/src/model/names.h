#pragma once

#include "model/snapshot.h"

#include <deque>
#include <string>

namespace wc {

// What the core's report calls the entities of a snapshot: their tags and physical groups.
class Names {
public:
  explicit Names(const Snapshot &snapshot);

  // The mesh refers to this object from then on.
  void attachTo(wc_mesh &mesh) const;

private:
  std::deque<std::string> texts; // which never moves them
  std::vector<wc_label_name> names;
};

} // namespace wc
