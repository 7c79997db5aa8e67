#pragma once

#include "model/snapshot.h"

namespace wc {

// Layers of prisms that follow the triangles they were extruded from. Only the source is optimized;
// the volumes, their sides and their tops are then extruded again, by Gmsh.
class Extrusions {
public:
  // Finds none unless all of them can follow. Views could not be carried over to new prisms.
  Extrusions(GModel &source, const Selection &selection, bool hasViews);

  const std::set<GEntity *> &followers() const { return following; }

  // Before and after the sources change.
  void clear();
  void rebuild();

private:
  bool take(GRegion &volume);
  bool canFollow(const Selection &selection) const;

  GModel &model;
  std::set<GEntity *> following;
  bool hadVolumeMesh = false;
};

// Gmsh cannot mesh on from a transfinite or extruded curve or surface that has changed. Makes it
// begin afresh next time or, where that would discard the result, tells the user.
void noteBrokenStructure(const std::vector<GEntity *> &changed,
                         const std::set<GEntity *> &followers);

} // namespace wc
