#include "model/high_order.h"

namespace wc {
namespace {

Weights nodeWeights(const MElement *simplex, int node) {
  double u = 0, v = 0, w = 0;
  simplex->getNode(node, u, v, w);
  if (simplex->getDim() == 1)
    return {(1 - u) / 2, (1 + u) / 2, 0, 0};
  return {1 - u - v - w, u, v, w};
}

} // namespace

HighOrder::HighOrder(const Snapshot &snapshot) {
  for (int dim = 1; snapshot.highOrder && dim <= snapshot.dimension; dim++)
    for (MElement *simplex : snapshot.simplices[dim].elements) {
      layoutOf[dim].push_back(isHighOrder(simplex) ? layoutFor(simplex) : WC_NONE);
      for (int k = dim + 1; k < nodeCount(simplex); k++)
        nodes[dim].push_back(snapshot.indexOf(simplex->getVertex(k)));
    }
}

int32_t HighOrder::layoutFor(const MElement *simplex) {
  const auto [entry, isNew] = byType.try_emplace(simplex->getTypeForMSH(), layouts.size());
  if (isNew) {
    const int dim = simplex->getDim();
    std::vector<double> &list = places.emplace_back();
    for (int k = dim + 1; k < nodeCount(simplex); k++)
      for (const double weight : nodeWeights(simplex, k))
        list.push_back(weight);
    layouts.push_back({dim, nodeCount(simplex) - dim - 1, list.data()});
  }
  return entry->second;
}

void HighOrder::attachTo(wc_mesh &mesh) const {
  mesh.layout_count = static_cast<int>(layouts.size());
  mesh.layouts = layouts.data();
  for (int dim = 1; dim < 4; dim++) {
    mesh.layout_of[dim] = layoutOf[dim].data();
    mesh.nodes[dim] = nodes[dim].data();
  }
}

} // namespace wc
