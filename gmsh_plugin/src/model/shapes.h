#pragma once

#include "model/chart.h"
#include "model/snapshot.h"

#include <unordered_map>

namespace wc {

// The true shape of the snapshot's lines and triangles: their CAD entity or, failing that, their
// own high-order nodes. It reads the model's nodes, so they must be where the snapshot found them.
class Shapes {
public:
  // Marks the snapshot's curved elements. A kink of over `featureAngle` degrees between
  // high-order elements is a crease or a corner.
  Shapes(Snapshot &input, double featureAngle);

  void attachTo(wc_mesh &mesh);

  bool isCurved(int dim, wc_index element) const {
    return snapshot.simplices[dim].flags[element] & WC_ELEMENT_CURVED;
  }

  // The nearest place to `point` on the true shape of an element, or past its sides.
  std::optional<Foot> project(int dim, wc_index element, const SPoint3 &point);

  // The parameters on `entity`, if it has any, of a point in or near an element of its dimension.
  std::optional<SPoint2> parameters(GEntity *entity, wc_index element, const SPoint3 &point);

  // Null if the entity is none.
  const Plane *planeOf(GEntity *entity) const {
    const auto found = planes.find(entity);
    return found == planes.end() ? nullptr : &found->second;
  }

private:
  // Where searches for an element start: its middle, which is on no seam and no pole.
  struct Anchor {
    std::optional<Foot> foot;
    double size = 0;
  };

  const Anchor &anchor(int dim, wc_index element);
  bool meshLiesOnCad(int dim, wc_index first, wc_index end);
  void markCad(int dim);

  Snapshot &snapshot;
  std::set<GEntity *> followed; // the entities whose mesh lies on their CAD
  std::map<GEntity *, Plane> planes;
  std::array<std::unordered_map<wc_index, Anchor>, 3> anchors;
};

} // namespace wc
