#include "edit/periodic.h"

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
  if (!constraints.empty())
    addNewPairs();
}

void PeriodicPairs::keepSurvivors(GEntity *entity, wc_index transform) {
  const auto survives = [&](MVertex *node) {
    const wc_index index = node ? edit.snapshot.indexOf(node) : WC_NONE;
    return index != WC_NONE && !edit.nodeGoes[index];
  };
  Constraint &constraint = constraints[wholeOf(entity)];
  constraint.transform = transform;
  constraint.listsHighOrder |= !entity->correspondingHighOrderVertices.empty();
  for (const auto &pair : entity->correspondingVertices)
    if (survives(pair.first) && survives(pair.second))
      constraint.corners.insert(pair);
  for (const auto &pair : entity->correspondingHighOrderVertices)
    if (survives(pair.first) && survives(pair.second))
      constraint.highOrder.insert(pair);
}

// An entity lists the nodes of its elements, those on its boundary too.
void PeriodicPairs::addNewPairs() {
  const wc_mesh &mesh = *edit.result.mesh;
  std::map<std::pair<wc_index, wc_index>, wc_index> originals; // by copy and transform
  for (std::size_t i = 0; i < std::size_t(mesh.link_count); i++)
    originals[{mesh.links[3 * i + 1], mesh.links[3 * i + 2]}] = mesh.links[3 * i];
  const auto link = [&](Constraint &constraint, wc_index copy) {
    // Gmsh reads all the pairs of a file into its list of corners.
    Pairs &pairs = constraint.listsHighOrder && edit.nodes[copy]->getPolynomialOrder() > 1
                       ? constraint.highOrder
                       : constraint.corners;
    if (const auto found = originals.find({copy, constraint.transform}); found != originals.end())
      pairs[edit.nodes[copy]] = edit.nodes[found->second];
  };

  for (auto &[entity, constraint] : constraints) {
    const int dim = entity->dim();
    for (const Edit::Change &change : edit.changes[dim])
      if (edit.snapshot.simplices[dim].labels[change.source] == entity->tag())
        for (int k = 0; k < edit.countPoints(dim, change.index); k++)
          link(constraint, edit.pointOf(dim, change.index, k));
  }

  // A file need not hold an entity's elements. Then a new node joins the pairs of the nodes that
  // it lies between.
  for (auto &[entity, constraint] : constraints) {
    if (entity->dim() == 0 || holdsElements(edit.snapshot, entity))
      continue;
    for (wc_index i = 0; i < edit.result.moved_count; i++) {
      double weight = 0;
      for (int k = 0; k <= edit.snapshot.dimension; k++)
        if (entity->correspondingVertices.count(edit.snapshot.nodes[edit.placements[i].corners[k]]))
          weight += edit.result.moved_weights[4 * std::size_t(i) + k];
      if (weight > between)
        link(constraint, edit.result.moved_points[i]);
    }
  }
}

void PeriodicPairs::commit() {
  for (auto &[entity, constraint] : constraints) {
    entity->correspondingVertices.swap(constraint.corners);
    entity->correspondingHighOrderVertices.swap(constraint.highOrder);
  }
}

} // namespace wc
