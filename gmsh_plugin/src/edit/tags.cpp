#include "edit/tags.h"

#include "edit/edit.h"

#include <Context.h>

namespace wc {
namespace {

template <class Item> void number(const std::vector<Item *> &items, std::size_t &next) {
  for (std::size_t i = 0; i < items.size(); i++) {
    prefetch(items, i + lookahead);
    items[i]->forceNum(next++);
  }
}

// Old nodes keep their order, and a new one follows the nearest corner of the cell it lies in.
void renumberNodes(const Edit &edit) {
  const wc_mesh input = edit.snapshot.mesh();
  std::vector<std::pair<int64_t, MVertex *>> ranked;
  ranked.reserve(edit.snapshot.nodes.size() + edit.placements.size());
  for (wc_index node = 0; node < input.point_count; node++)
    if (!edit.nodeGoes[node])
      ranked.emplace_back(input.point_ids[node], edit.snapshot.nodes[node]);
  const int dim = edit.snapshot.dimension;
  for (const Edit::Placement &placement : edit.placements)
    if (const Weights &weights = placement.weights; placement.isNew) {
      const auto nearest = std::max_element(weights.begin(), weights.end()) - weights.begin();
      const wc_index corner = input.corners[dim][std::size_t(placement.cell) * (dim + 1) + nearest];
      ranked.emplace_back(input.point_ids[corner], placement.node);
    }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto &a, const auto &b) { return a.first < b.first; });
  std::vector<MVertex *> nodes(ranked.size());
  std::transform(ranked.begin(), ranked.end(), nodes.begin(), [](auto &e) { return e.second; });
  std::size_t next = CTX::instance()->mesh.firstNodeTag;
  number(nodes, next);
}

void renumberElements(GModel &model) {
  std::vector<GEntity *> entities = meshEntities(model);
  if (!CTX::instance()->mesh.saveAll)
    std::stable_partition(entities.begin(), entities.end(),
                          [](GEntity *entity) { return !entity->physicals.empty(); });
  std::size_t next = CTX::instance()->mesh.firstElementTag;
  for (GEntity *entity : entities) {
    withSimplices(entity, [&](auto &simplices) { number(simplices, next); });
    for (std::size_t i = simplexCount(entity); i < entity->getNumMeshElements(); i++)
      entity->getMeshElement(i)->forceNum(next++);
  }
}

} // namespace

void renumber(const Edit &edit) {
  renumberNodes(edit);
  renumberElements(edit.snapshot.model);
}

} // namespace wc
