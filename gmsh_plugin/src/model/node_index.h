#pragma once

#include "model/crew.h"

#include <wellcentered.h>

#include <cstdint>
#include <unordered_map>

class MVertex;

namespace wc {

// From a node's address to its index. A table is several times quicker than asking the nodes,
// which lie all over the heap.
class NodeIndex {
public:
  NodeIndex() = default;

  NodeIndex(const std::vector<MVertex *> &nodes, const Crew &crew) {
    crew.resize(slots, 2 * nodes.size() + 1);
    crew.forEach(nodes.size(), [&](std::size_t i) {
      if (i + lookahead < nodes.size())
        prefetch(nodes[i + lookahead]);
      std::size_t at = start(nodes[i]);
      while (!__sync_bool_compare_and_swap(&slots[at].node, nullptr, nodes[i]))
        at = next(at);
      slots[at].index = static_cast<wc_index>(i);
    });
  }

  void add(const MVertex *node, wc_index index) { later.emplace(node, index); }

  void prefetch(const MVertex *node) const { __builtin_prefetch(&slots[start(node)]); }

  // WC_NONE for any other node.
  wc_index find(const MVertex *node) const {
    for (std::size_t at = start(node); slots[at].node; at = next(at))
      if (slots[at].node == node)
        return slots[at].index;
    const auto found = later.find(node);
    return found == later.end() ? WC_NONE : found->second;
  }

private:
  struct Slot {
    const MVertex *node;
    wc_index index;
  };

  std::size_t start(const MVertex *node) const {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    return (reinterpret_cast<std::uintptr_t>(node) * golden >> 32) * slots.size() >> 32;
  }
  std::size_t next(std::size_t at) const { return at + 1 == slots.size() ? 0 : at + 1; }

  std::vector<Slot> slots;
  std::unordered_map<const MVertex *, wc_index> later;
};

} // namespace wc
