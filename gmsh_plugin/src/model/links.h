#pragma once

#include "model/snapshot.h"

#include <optional>

namespace wc {

// The model's periodic constraints, as the core's links and transforms.
class Links {
public:
  using Transform = std::array<double, 12>; // the rows of [A | b]

  // Freezes the nodes of a constraint that no affine transform describes.
  explicit Links(Snapshot &snapshot);

  void attachTo(wc_mesh &mesh) const;

  // The transform of a periodic copy, or WC_NONE.
  wc_index transformOf(GEntity *entity) const;

  SPoint3 copyOf(wc_index transform, const SPoint3 &original) const;

private:
  std::optional<Transform> fittingTransform(GEntity *entity) const;

  std::array<double, 6> bounds = {};
  std::vector<Transform> transforms;
  std::vector<std::array<wc_index, 3>> links;
  std::map<GEntity *, wc_index> transformByEntity;
};

} // namespace wc
