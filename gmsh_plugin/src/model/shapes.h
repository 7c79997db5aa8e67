#pragma once

#include "model/chart.h"
#include "model/snapshot.h"

#include <unordered_map>

namespace wc {

// The CAD behind the snapshot's lines and triangles. It reads the model's nodes, so they must be
// where the snapshot found them.
class Shapes {
public:
  // Marks the snapshot's curved elements.
  explicit Shapes(Snapshot &input);

  void attachTo(wc_mesh &mesh);

  // The parameters on `entity`, if it has any, of a point in or near a simplex of its dimension,
  // or with WC_NONE anywhere on it.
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

  // The nearest place to `point` on the CAD of an element.
  std::optional<Foot> project(int dim, wc_index element, const SPoint3 &point);
  const Anchor &anchor(int dim, wc_index element);
  bool meshLiesOnCad(int dim, wc_index first, wc_index end);
  void markCad(int dim);

  Snapshot &snapshot;
  std::set<GEntity *> followed; // the entities whose mesh lies on their CAD
  std::map<GEntity *, Plane> planes;
  std::array<std::unordered_map<wc_index, Anchor>, 3> anchors;
};

} // namespace wc
