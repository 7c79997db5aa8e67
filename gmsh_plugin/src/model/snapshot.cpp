#include "model/snapshot.h"

#include "model/failure.h"

#include <algorithm>
#include <limits>

namespace wc {
namespace {

constexpr int indexOffset = 16; // of a node's index; only speed depends on it
constexpr int32_t helperLabel = std::numeric_limits<int32_t>::max();

// The lines and triangles between partitions are no part of the geometry.
bool liesBetweenPartitions(GEntity *entity) {
  return wholeOf(entity)->dim() != entity->dim();
}

bool holdsCells(GEntity *entity) {
  return entity->dim() >= 2 && simplexCount(entity) > 0 && !liesBetweenPartitions(entity);
}

[[noreturn]] void failOnNoCells(const std::vector<GEntity *> &entities) {
  if (std::any_of(entities.begin(), entities.end(), holdsCells))
    throw Failure("Groups and FixedGroups leave no triangles or tetrahedra to work on");
  const auto isMeshed = [](GEntity *e) { return e->dim() >= 2 && e->getNumMeshElements() > 0; };
  if (std::any_of(entities.begin(), entities.end(), isMeshed))
    throw Failure("the mesh has no triangles or tetrahedra, only cells of other types");
  throw Failure("there is no mesh yet: mesh the model in 2D or 3D first");
}

} // namespace

Snapshot::Snapshot(GModel &source, const Selection &selection) : model(source) {
  const std::vector<GEntity *> entities = meshEntities(model);
  const std::size_t total = model.getNumMeshVertices();
  nodes.reserve(total);
  points.reserve(3 * total);
  pointIds.reserve(total);
  for (GEntity *entity : entities)
    for (std::size_t i = 0; i < entity->mesh_vertices.size(); i++) {
      prefetch(entity->mesh_vertices, i + lookahead);
      const wc_index index = take(entity->mesh_vertices[i]);
      if (entity->dim() == 0 && !liesBetweenPartitions(entity))
        pointFlags[index] |= WC_POINT_FIXED;
    }

  const std::set<GEntity *> cellEntities = chooseCells(entities, selection);
  std::size_t cellCount = 0;
  for (GEntity *entity : cellEntities)
    cellCount += simplexCount(entity);
  Simplices &cells = simplices[dimension];
  cells.elements.reserve(cellCount);
  cells.corners.reserve(cellCount * (dimension + 1));
  cells.labels.reserve(cellCount);
  cells.ids.reserve(cellCount);
  for (GEntity *entity : entities) {
    if (liesBetweenPartitions(entity))
      continue;
    const bool taken = entity->dim() < dimension || cellEntities.count(entity);
    if (taken)
      addSimplices(entity);
    const bool fixed = !taken || selection.fixed.count(wholeOf(entity));
    if (selection.willChange)
      forElementNodes(entity, fixed ? 0 : simplexCount(entity), [&](MVertex *v) { freeze(v); });
  }
}

std::set<GEntity *> Snapshot::chooseCells(const std::vector<GEntity *> &entities,
                                          const Selection &selection) {
  std::set<GEntity *> cells;
  for (GEntity *entity : entities) {
    GEntity *whole = wholeOf(entity);
    if (!holdsCells(entity) || !(selection.chosen.empty() || selection.chosen.count(whole)))
      continue;
    if (entity->dim() > dimension) // entities come by rising dimension
      cells.clear();
    dimension = entity->dim();
    if (!selection.fixed.count(whole))
      cells.insert(entity);
  }
  if (cells.empty())
    failOnNoCells(entities);
  if (dimension == 3 || !selection.willChange)
    return cells;

  for (GEntity *entity : entities)
    if (entity->dim() == 3)
      freeze(entity);
  if (std::none_of(pointFlags.begin(), pointFlags.end(),
                   [](uint8_t flags) { return flags & WC_POINT_FROZEN; }))
    return cells;
  const auto isOnVolume = [&](MTriangle *triangle) {
    for (int k = 0; k < 3; k++)
      if (const wc_index corner = take(triangle->getVertex(k));
          !(pointFlags[corner] & WC_POINT_FROZEN))
        return false;
    return true;
  };
  for (GEntity *entity : entities)
    if (cells.count(entity)) {
      const auto &triangles = static_cast<GFace *>(entity)->triangles;
      if (std::any_of(triangles.begin(), triangles.end(), isOnVolume))
        for (GEntity *part : entities)
          if (wholeOf(part) == wholeOf(entity))
            cells.erase(part);
    }
  if (cells.empty())
    throw Failure("these triangles bound a volume mesh, and can change only with its tetrahedra");
  return cells;
}

wc_index Snapshot::take(MVertex *node) {
  if (const wc_index index = indexOf(node); index != WC_NONE)
    return index;
  if (nodes.size() == WC_MAX_COUNT)
    throw Failure("the mesh has more than " + std::to_string(WC_MAX_COUNT) + " nodes");
  const auto index = static_cast<wc_index>(nodes.size());
  node->setIndex(index);
  nodes.push_back(node);
  points.insert(points.end(), {node->x(), node->y(), node->z()});
  pointIds.push_back(static_cast<int64_t>(node->getNum()));
  pointFlags.push_back(0);
  return index;
}

void Snapshot::freeze(GEntity *entity) {
  forElementNodes(entity, 0, [&](MVertex *node) { freeze(node); });
}

void Snapshot::add(MElement *element, int dim, int32_t label) {
  Simplices &list = simplices[dim];
  if (list.elements.size() == WC_MAX_COUNT)
    throw Failure("the mesh has more than " + std::to_string(WC_MAX_COUNT) + " elements");
  list.elements.push_back(element);
  list.labels.push_back(label);
  list.flags.push_back(0);
  list.ids.push_back(static_cast<int64_t>(element->getNum()));
  const int count = nodeCount(element);
  for (int k = 0; k < count; k++) {
    const wc_index index = take(element->getVertex(k));
    if (k <= dim)
      list.corners.push_back(index);
  }
  highOrder |= count > dim + 1;
}

void Snapshot::addSimplices(GEntity *entity) {
  const int dim = entity->dim();
  GEntity *whole = wholeOf(entity);
  simplices[dim].entities[whole->tag()] = whole;
  withSimplices(entity, [&](auto &elements) {
    for (std::size_t i = 0; i < elements.size(); i++) {
      prefetch(elements, i + 2 * lookahead);
      for (int k = 0; k <= dim && i + lookahead < elements.size(); k++)
        __builtin_prefetch(reinterpret_cast<char *>(elements[i + lookahead]->getVertex(k)) +
                           indexOffset);
      if (dim == 1 && isCollapsedLine(elements[i]))
        freeze(elements[i]->getVertex(0));
      else
        add(elements[i], dim, whole->tag());
    }
  });
}

void Snapshot::addHelper(std::unique_ptr<MElement> element) {
  helpers.push_back(std::move(element));
  add(helpers.back().get(), helpers.back()->getDim(), helperLabel);
}

GEntity *Snapshot::entityOf(int dim, wc_index element) const {
  const auto found = simplices[dim].entities.find(simplices[dim].labels[element]);
  return found == simplices[dim].entities.end() ? nullptr : found->second;
}

wc_mesh Snapshot::mesh() const {
  wc_mesh mesh = wc_default_mesh();
  mesh.point_count = static_cast<wc_index>(nodes.size());
  mesh.points = points.data();
  mesh.point_flags = pointFlags.data();
  mesh.point_ids = pointIds.data();
  for (int dim = 0; dim < 4; dim++) {
    mesh.element_count[dim] = simplices[dim].count();
    mesh.corners[dim] = simplices[dim].corners.data();
    mesh.labels[dim] = simplices[dim].labels.data();
    mesh.element_flags[dim] = simplices[dim].flags.data();
    mesh.element_ids[dim] = simplices[dim].ids.data();
  }
  return mesh;
}

} // namespace wc
