#pragma once

#include "edit/edit.h"

namespace wc {

// The periodic pairs of nodes after an edit.
class PeriodicPairs {
public:
  explicit PeriodicPairs(Edit &target);

  void commit();

private:
  using Pairs = std::map<MVertex *, MVertex *>; // from copy to original
  struct Constraint {
    wc_index transform;
    Pairs corners, highOrder;
    bool listsHighOrder;
  };

  void keepSurvivors(GEntity *entity, wc_index transform);
  void addNewPairs();

  Edit &edit;
  std::map<GEntity *, Constraint, GEntityPtrFullLessThan> constraints;
};

} // namespace wc
