#pragma once

#include "model/snapshot.h"

namespace wc {

// The nodes that the snapshot's elements have besides their corners, as the core reads them.
class HighOrder {
public:
  explicit HighOrder(const Snapshot &snapshot);

  void attachTo(wc_mesh &mesh) const;

private:
  int32_t layoutFor(const MElement *simplex);

  std::map<int, int32_t> byType;
  std::vector<std::vector<double>> places;
  std::vector<wc_node_layout> layouts;
  std::array<std::vector<int32_t>, 4> layoutOf;
  std::array<std::vector<wc_index>, 4> nodes;
};

} // namespace wc
