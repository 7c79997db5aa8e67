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

// Tells the user if the changes to a transfinite or extruded curve or surface will stop Gmsh from
// meshing on from this mesh.
void warnOfBrokenStructure(const std::vector<GEntity *> &changed,
                           const std::set<GEntity *> &followers);

} // namespace wc
