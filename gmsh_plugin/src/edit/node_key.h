#pragma once

#include "model/elements.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wc {

// Names a high-order node alike from every element that has it: the corners of the edge, face or
// cell that it lies in, each with its barycentric weight times the order.
using NodeKey = std::array<std::pair<MVertex *, int>, 4>;

inline NodeKey sortedKey(NodeKey key) {
  std::sort(key.begin(), key.end());
  return key;
}

// The key of a node in an element that has these corners and the type of `model`.
inline NodeKey nodeKey(const MElement *model, int node, MVertex *const *corners) {
  const Weights weights = nodeWeights(model, node);
  NodeKey key{};
  for (int k = 0; k <= model->getDim(); k++)
    if (const auto steps = std::lround(weights[k] * model->getPolynomialOrder()))
      key[k] = {corners[k], static_cast<int>(steps)};
  return sortedKey(key);
}

inline NodeKey nodeKey(MElement *element, int node) {
  std::array<MVertex *, 4> corners{};
  for (int k = 0; k <= element->getDim(); k++)
    corners[k] = element->getVertex(k);
  return nodeKey(element, node, corners.data());
}

} // namespace wc
