#include "edit/tags.h"

#include <Context.h>

#include <numeric>

namespace wc {
namespace {

// The last goes first: Gmsh keeps the largest tag, which the threads then cannot race to raise.
template <class Item>
void number(const Crew &crew, const std::vector<Item *> &items, std::size_t &next) {
  if (!items.empty())
    items.back()->forceNum(next + items.size() - 1);
  crew.forEach(items.size(), [&](std::size_t i) {
    if (i + lookahead < items.size())
      __builtin_prefetch(items[i + lookahead]);
    items[i]->forceNum(next + i);
  });
  next += items.size();
}

// Old nodes keep their order, and a new one follows the nearest corner of the cell it lies in.
std::vector<MVertex *> orderNodes(const Edit &edit) {
  const wc_mesh input = edit.snapshot.mesh();
  const int64_t *tags = input.point_ids;
  std::multimap<int64_t, MVertex *> added;
  for (const Edit::Placement &placement : edit.placements)
    if (const Weights &weights = placement.weights; placement.isNew) {
      const auto nearest = std::max_element(weights.begin(), weights.end()) - weights.begin();
      added.emplace(tags[placement.corners[nearest]], placement.node);
    }
  std::vector<wc_index> old(input.point_count);
  std::iota(old.begin(), old.end(), 0);
  if (!std::is_sorted(tags, tags + input.point_count))
    std::stable_sort(old.begin(), old.end(),
                     [&](wc_index a, wc_index b) { return tags[a] < tags[b]; });

  std::vector<MVertex *> nodes;
  nodes.reserve(old.size() + added.size());
  auto next = added.begin();
  for (const wc_index node : old) {
    if (!edit.nodeGoes[node])
      nodes.push_back(edit.snapshot.nodes[node]);
    for (; next != added.end() && next->first <= tags[node]; ++next)
      nodes.push_back(next->second);
  }
  return nodes;
}

} // namespace

Renumbering::Renumbering(const Edit &edit)
    : crew(edit.snapshot.crew), nodesInOrder(orderNodes(edit)),
      entities(meshEntities(edit.snapshot.model)) {
  if (!CTX::instance()->mesh.saveAll)
    std::stable_partition(entities.begin(), entities.end(),
                          [](GEntity *entity) { return !entity->physicals.empty(); });
}

void Renumbering::commit() const noexcept {
  std::size_t next = CTX::instance()->mesh.firstNodeTag;
  number(crew, nodesInOrder, next);
  next = CTX::instance()->mesh.firstElementTag;
  for (GEntity *entity : entities) {
    withSimplices(entity, [&](auto &simplices) { number(crew, simplices, next); });
    for (std::size_t i = simplexCount(entity); i < entity->getNumMeshElements(); i++)
      entity->getMeshElement(i)->forceNum(next++);
  }
}

} // namespace wc
