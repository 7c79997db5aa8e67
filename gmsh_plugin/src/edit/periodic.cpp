#include "edit/periodic.h"

#include "edit/node_key.h"

#include <unordered_map>

namespace wc {
namespace {

constexpr double between = 0.75; // share of the weights; under 1, as a curved side bulges

bool holdsElements(const Snapshot &snapshot, GEntity *entity) {
  const std::vector<int32_t> &labels = snapshot.simplices[entity->dim()].labels;
  return std::find(labels.begin(), labels.end(), entity->tag()) != labels.end();
}

} // namespace

PeriodicPairs::PeriodicPairs(Edit &target) : edit(target) {
  for (GEntity *entity : meshEntities(edit.snapshot.model))
    if (const wc_index transform = edit.links.transformOf(entity); transform != WC_NONE)
      keepSurvivors(entity, transform);
  if (constraints.empty())
    return;
  addCorners();
  if (edit.snapshot.highOrder)
    addHighOrderNodes();
}

void PeriodicPairs::keepSurvivors(GEntity *entity, wc_index transform) {
  const auto survives = [&](MVertex *node) {
    const wc_index index = node ? edit.snapshot.indexOf(node) : WC_NONE;
    return index != WC_NONE && !edit.nodeGoes[index];
  };
  Constraint &constraint = constraints[wholeOf(entity)];
  constraint.transform = transform;
  for (const auto &pair : entity->correspondingVertices)
    if (survives(pair.first) && survives(pair.second))
      constraint.corners.insert(pair);
  for (const auto &pair : entity->correspondingHighOrderVertices)
    if (survives(pair.first) && survives(pair.second))
      constraint.highOrder.insert(pair);
}

// An entity lists the nodes of its elements, those on its boundary too.
void PeriodicPairs::addCorners() {
  const wc_mesh &mesh = *edit.result.mesh;
  std::map<std::pair<wc_index, wc_index>, wc_index> originals; // by copy and transform
  for (std::size_t i = 0; i < std::size_t(mesh.link_count); i++)
    originals[{mesh.links[3 * i + 1], mesh.links[3 * i + 2]}] = mesh.links[3 * i];
  const auto link = [&](Constraint &constraint, wc_index copy) {
    if (const auto found = originals.find({copy, constraint.transform}); found != originals.end())
      constraint.corners[edit.nodes[copy]] = edit.nodes[found->second];
  };

  for (auto &[entity, constraint] : constraints) {
    const int dim = entity->dim();
    for (const Edit::Change &change : edit.changes[dim])
      if (edit.snapshot.simplices[dim].labels[change.source] == entity->tag())
        for (int k = 0; k <= dim; k++)
          link(constraint, edit.cornersOf(dim, change.index)[k]);
  }

  // A file need not hold an entity's elements. Then a new node joins the pairs of the nodes that
  // it lies between.
  const Snapshot::Simplices &cells = edit.snapshot.simplices[edit.snapshot.dimension];
  for (auto &[entity, constraint] : constraints) {
    if (entity->dim() == 0 || holdsElements(edit.snapshot, entity))
      continue;
    for (wc_index i = 0; i < edit.result.moved_count; i++) {
      double weight = 0;
      for (int k = 0; k <= edit.snapshot.dimension; k++)
        if (entity->correspondingVertices.count(
                cells.elements[edit.result.moved_cells[i]]->getVertex(k)))
          weight += edit.result.moved_weights[4 * std::size_t(i) + k];
      if (weight > between)
        link(constraint, edit.result.moved_points[i]);
    }
  }
}

void PeriodicPairs::addHighOrderNodes() {
  std::unordered_map<MVertex *, Edit::Placement *> fresh;
  for (Edit::Placement &placement : edit.placements)
    if (placement.isNew)
      fresh[placement.node] = &placement;
  std::map<NodeKey, MVertex *> byKey;
  const int dim = edit.snapshot.dimension;
  for (const Edit::Change &change : edit.changes[dim])
    for (int k = dim + 1; k < nodeCount(edit.elements[dim][change.index]); k++)
      byKey[nodeKey(edit.elements[dim][change.index], k)] =
          edit.elements[dim][change.index]->getVertex(k);

  for (auto &[entity, constraint] : constraints) {
    // Gmsh reads all the pairs of a file into its list of corners.
    Pairs &pairs =
        entity->correspondingHighOrderVertices.empty() ? constraint.corners : constraint.highOrder;
    for (auto [key, copy] : byKey) {
      NodeKey image = key;
      for (auto &[corner, steps] : image)
        if (const auto found = constraint.corners.find(corner); steps > 0)
          corner = found == constraint.corners.end() ? nullptr : found->second;
      const auto original = byKey.find(sortedKey(image));
      if (original == byKey.end() || !fresh.count(copy) || original->second == copy)
        continue;
      pairs[copy] = original->second;
      const SPoint3 at = edit.links.copyOf(constraint.transform, original->second->point());
      fresh[copy]->position = at;
      copy->setXYZ(at[0], at[1], at[2]);
    }
    for (const Pairs *list : {&constraint.corners, &constraint.highOrder})
      for (const auto &[copy, original] : *list)
        bothWays.insert({{copy, original}, {original, copy}});
  }
}

std::vector<MVertex *> PeriodicPairs::partners(MVertex *node) const {
  std::set<MVertex *> found{node};
  for (std::vector<MVertex *> open{node}; !open.empty();) {
    const auto [first, end] = bothWays.equal_range(open.back());
    open.pop_back();
    for (auto pair = first; pair != end; ++pair)
      if (found.insert(pair->second).second)
        open.push_back(pair->second);
  }
  std::vector<MVertex *> byTag(found.begin(), found.end());
  std::sort(byTag.begin(), byTag.end(), MVertexPtrLessThan());
  return byTag;
}

void PeriodicPairs::commit() {
  for (auto &[entity, constraint] : constraints) {
    entity->correspondingVertices.swap(constraint.corners);
    entity->correspondingHighOrderVertices.swap(constraint.highOrder);
  }
}

} // namespace wc
