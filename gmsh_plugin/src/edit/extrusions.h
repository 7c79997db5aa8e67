#pragma once

#include "model/snapshot.h"

namespace wc {

// Extruded volumes that have no prisms yet, and so no columns for the core to find. Only their base
// is optimized; Gmsh then extrudes their sides and tops from it again.
class Extrusions {
public:
  // Finds none unless all of them can follow. Views could not be carried over to new elements.
  Extrusions(GModel &source, const Selection &selection, bool hasViews);

  const std::set<GEntity *> &followers() const { return following; }

  // Before and after the sources change.
  void clear();
  void rebuild();

private:
  void take(GRegion &volume);
  bool canFollow(const Selection &selection) const;

  GModel &model;
  std::set<GEntity *> following;
};

// Gmsh cannot mesh on from a transfinite or extruded curve or surface that has changed. Makes it
// begin afresh next time or, where that would discard the result, tells the user.
void noteBrokenStructure(const std::vector<GEntity *> &changed,
                         const std::set<GEntity *> &followers);

} // namespace wc
