#include "edit/commit.h"

namespace wc {
namespace {

// The grid of a structured mesh points at its nodes.
void forgetGrid(GEntity *entity) {
  if (entity->dim() == 2)
    static_cast<GFace *>(entity)->transfinite_vertices.clear();
  if (entity->dim() == 3)
    static_cast<GRegion *>(entity)->transfinite_vertices.clear();
}

} // namespace

Commit::Commit(Edit &source) : edit(source), entities(meshEntities(source.snapshot.model)) {
  for (int dim = 0; dim <= edit.snapshot.lastType(); dim++)
    makeRoomForElements(dim);
  std::map<GEntity *, std::size_t> added;
  for (const auto &node : edit.newNodes)
    added[node->onWhat()]++;
  for (const auto &[entity, count] : added)
    entity->mesh_vertices.reserve(entity->mesh_vertices.size() + count);
}

void Commit::makeRoomForElements(int dim) {
  const Snapshot::Simplices &input = edit.snapshot.simplices[dim];
  std::set<int32_t> touched;
  forRuns(input.labels.data(), input.count(), [&](int32_t label, wc_index first, wc_index end) {
    const auto goes = edit.elementGoes[dim].begin();
    if (std::find(goes + first, goes + end, true) != goes + end)
      touched.insert(label);
  });
  for (const Edit::Change &change : edit.changes[dim])
    if (!change.sameNodes)
      touched.insert(input.labels[change.source]);
  std::map<int32_t, std::size_t> counts;
  forRuns(edit.listOf(dim).labels, edit.listOf(dim).count,
          [&](int32_t label, wc_index first, wc_index end) { counts[label] += end - first; });
  for (const auto &entry : input.entities)
    if (touched.count(entry.first)) {
      refilled[dim].insert(entry);
      withElements(entry.second, dim, [&](auto &list) {
        list.reserve(counts[entry.first] + (dim == 1 ? list.size() : 0));
      });
    }
}

std::vector<GEntity *> Commit::refilledEntities() const {
  std::vector<GEntity *> all;
  for (const auto &byLabel : refilled)
    for (const auto &entry : byLabel)
      all.push_back(entry.second);
  return all;
}

void Commit::refill(int dim) noexcept {
  for (const auto &entry : refilled[dim]) {
    forgetGrid(entry.second);
    withElements(entry.second, dim, [&](auto &list) {
      eraseIf(list, [&](MElement *element) { return dim != 1 || !isCollapsedLine(element); });
    });
  }
  forRuns(edit.listOf(dim).labels, edit.listOf(dim).count,
          [&](int32_t label, wc_index first, wc_index end) {
            if (const auto found = refilled[dim].find(label); found != refilled[dim].end())
              withElements(found->second, dim, [&](auto &list) {
                using Pointer = typename std::decay_t<decltype(list)>::value_type;
                for (wc_index i = first; i < end; i++)
                  list.push_back(static_cast<Pointer>(edit.elements[dim][i]));
              });
          });
}

void Commit::elements() noexcept {
  for (int dim = 0; dim <= edit.snapshot.lastType(); dim++) {
    refill(dim);
    for (auto &element : edit.newElements[dim])
      static_cast<void>(element.release());
    const Snapshot::Simplices &input = edit.snapshot.simplices[dim];
    for (wc_index element = 0; element < input.count(); element++)
      if (edit.elementGoes[dim][element])
        delete input.elements[element];
  }
}

void Commit::nodes() noexcept {
  const Snapshot &snapshot = edit.snapshot;
  const std::vector<Edit::Placement> &placements = edit.placements;
  for (std::size_t i = 0; i < placements.size(); i++) {
    if (i + lookahead < placements.size())
      prefetch(placements[i + lookahead].node);
    const Edit::Placement &placement = placements[i];
    placement.node->setXYZ(placement.position[0], placement.position[1], placement.position[2]);
    for (int k = 0; placement.parameters && k < 2; k++)
      placement.node->setParameter(k, (*placement.parameters)[k]);
  }

  // The snapshot took the nodes in this order, which mostly saves looking each up.
  std::size_t next = 0;
  for (GEntity *entity : entities)
    eraseIf(entity->mesh_vertices, [&](MVertex *node) {
      const bool inOrder = next < snapshot.nodes.size() && snapshot.nodes[next] == node;
      return edit.nodeGoes[inOrder ? next++ : snapshot.indexOf(node)];
    });
  for (std::size_t node = 0; node < edit.nodeGoes.size(); node++)
    if (edit.nodeGoes[node])
      delete snapshot.nodes[node];
  for (auto &node : edit.newNodes) {
    GEntity *owner = node->onWhat();
    owner->addMeshVertex(node.release());
  }
}

} // namespace wc
