#pragma once

#include "edit/edit.h"

namespace wc {

// The periodic pairs of nodes after an edit.
class PeriodicPairs {
public:
  // Also puts each new high-order copy exactly on the image of its original.
  explicit PeriodicPairs(Edit &target);

  // The nodes that must move with `node`, itself included, by tag.
  std::vector<MVertex *> partners(MVertex *node) const;

  void commit();

private:
  using Pairs = std::map<MVertex *, MVertex *>; // from copy to original
  struct Constraint {
    wc_index transform;
    Pairs corners, highOrder;
  };

  void keepSurvivors(GEntity *entity, wc_index transform);
  void addCorners();
  void addHighOrderNodes();

  Edit &edit;
  std::map<GEntity *, Constraint, GEntityPtrFullLessThan> constraints;
  std::multimap<MVertex *, MVertex *> bothWays;
};

} // namespace wc
