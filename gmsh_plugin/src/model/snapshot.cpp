#include "model/snapshot.h"

#include "model/failure.h"

#include <algorithm>
#include <atomic>

namespace wc {
namespace {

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
  throw Failure("there is no mesh yet: mesh the model in 2D or 3D first, or check that Gmsh could "
                "read its file");
}

bool holdsLayers(const std::vector<GEntity *> &entities) {
  bool anyPrisms = false;
  for (GEntity *entity : entities) {
    anyPrisms |= entity->dim() == 3 && !static_cast<GRegion *>(entity)->prisms.empty();
    if (entity->getNumMeshElements() > 0 && entity->getMeshElement(0)->getPolynomialOrder() > 1)
      return false;
  }
  return anyPrisms;
}

// What Groups names, the volumes of prisms that are stacked on that, and their surfaces.
std::set<GEntity *> chosenLayers(const std::vector<GEntity *> &entities,
                                 const Selection &selection) {
  std::set<MVertex *> reached;
  std::set<GEntity *> found;
  const auto reach = [&](GEntity *entity) {
    found.insert(entity);
    forElementNodes(entity, 0, [&](MVertex *node) { reached.insert(node); });
  };
  for (GEntity *entity : selection.chosen)
    if (entity->dim() >= 2)
      reach(entity);
  const auto isStacked = [&](MPrism *prism) {
    const auto has = [&](int k) { return reached.count(prism->getVertex(k)) > 0; };
    return (has(0) && has(1) && has(2)) || (has(3) && has(4) && has(5));
  };
  for (std::size_t count = 0; count != found.size();) {
    count = found.size();
    for (GEntity *entity : entities)
      if (entity->dim() == 3 && !found.count(entity)) {
        const std::vector<MPrism *> &prisms = static_cast<GRegion *>(entity)->prisms;
        if (std::any_of(prisms.begin(), prisms.end(), isStacked))
          reach(entity);
      }
  }
  for (GEntity *entity : entities) {
    bool isWithin = entity->dim() == 2;
    if (isWithin)
      forElementNodes(entity, 0, [&](MVertex *node) { isWithin &= reached.count(node) > 0; });
    if (isWithin)
      found.insert(entity);
  }
  return found;
}

void requireWithinLimit(std::size_t count, const char *things) {
  if (count > WC_MAX_COUNT)
    throw Failure("the mesh has more than " + std::to_string(WC_MAX_COUNT) + " " + things);
}

} // namespace

Snapshot::Snapshot(GModel &source, const Selection &selection, int threads)
    : coordinateSystem(selection.coordinateSystem), model(source), crew(threads) {
  std::vector<GEntity *> entities = meshEntities(model);
  eraseIf(entities, [&](GEntity *entity) { return selection.ignored.count(entity); });
  takeNodes(entities);
  if (selection.willChange && model.getNumPartitions() == 0 && holdsLayers(entities) &&
      takeLayers(entities, selection))
    return;
  const std::set<GEntity *> cellEntities = chooseCells(entities, selection);
  for (GEntity *entity : entities) {
    if (liesBetweenPartitions(entity))
      continue;
    const bool taken = entity->dim() < dimension || cellEntities.count(entity);
    if (taken)
      addElements(entity, entity->dim());
    const bool fixed = !taken || selection.fixed.count(wholeOf(entity));
    if (selection.willChange)
      forElementNodes(entity, fixed ? 0 : simplexCount(entity), [&](MVertex *v) { freeze(v); });
  }
  for (int dim = 0; dim <= dimension; dim++)
    readElements(dim);
}

// With Groups, tetrahedra are optimized alone, and so is a surface that carries no prisms.
bool Snapshot::takeLayers(const std::vector<GEntity *> &entities, const Selection &selection) {
  const std::set<GEntity *> chosen = chosenLayers(entities, selection);
  const auto isVolume = [](GEntity *entity) { return entity->dim() == 3; };
  const auto hasTetrahedra = [&](GEntity *entity) {
    return isVolume(entity) && simplexCount(entity) > 0;
  };
  if (!selection.chosen.empty() && (std::none_of(chosen.begin(), chosen.end(), isVolume) ||
                                    std::any_of(entities.begin(), entities.end(), hasTetrahedra)))
    return false;
  hasLayers = true;
  dimension = 3;
  for (GEntity *entity : entities) {
    const int dim = entity->dim();
    const bool isOutside = !selection.chosen.empty() && !chosen.count(entity) && dim >= 2;
    if (dim < 3 || !selection.fixed.count(entity))
      addElements(entity, dim);
    if (dim >= 2)
      addElements(entity, dim == 2 ? WC_QUADRANGLE : WC_PRISM);
    for (std::size_t i = 0; i < entity->getNumMeshElements(); i++) {
      MElement *element = entity->getMeshElement(i);
      const int shape = element->getType();
      const bool isTaken = i < simplexCount(entity) || shape == TYPE_QUA || shape == TYPE_PRI;
      for (int k = 0;
           (!isTaken || isOutside || selection.fixed.count(entity)) && k < nodeCount(element); k++)
        freeze(element->getVertex(k));
    }
  }
  for (int type = 0; type <= WC_PRISM; type++)
    readElements(type);
  return true;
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
    throw Failure("these triangles bound a volume mesh, and can change only with its tetrahedra, "
                  "or with linear prisms in a model that is not partitioned");
  return cells;
}

void Snapshot::takeNodes(const std::vector<GEntity *> &entities) {
  nodes.reserve(model.getNumMeshVertices());
  for (GEntity *entity : entities)
    nodes.insert(nodes.end(), entity->mesh_vertices.begin(), entity->mesh_vertices.end());
  resizeNodes(nodes.size());
  nodeIndex = NodeIndex(nodes, crew);
  crew.forEach(nodes.size(), [&](std::size_t i) {
    prefetch(nodes, i + lookahead);
    readNode(i);
  });
  for (GEntity *entity : entities)
    if (entity->dim() == 0 && !liesBetweenPartitions(entity))
      for (MVertex *node : entity->mesh_vertices)
        pointFlags[indexOf(node)] |= WC_POINT_FIXED;
}

void Snapshot::resizeNodes(std::size_t count) {
  requireWithinLimit(count, "nodes");
  crew.resize(points, 3 * count);
  crew.resize(pointIds, count);
  pointFlags.resize(count);
}

void Snapshot::readNode(std::size_t index) {
  MVertex *node = nodes[index];
  std::copy_n(node->point().data(), 3, &points[3 * index]);
  pointIds[index] = static_cast<int64_t>(node->getNum());
}

// An element may have a node that no entity lists.
wc_index Snapshot::take(MVertex *node) {
  if (indexOf(node) == WC_NONE) {
    nodes.push_back(node);
    resizeNodes(nodes.size());
    readNode(nodes.size() - 1);
    nodeIndex.add(node, static_cast<wc_index>(nodes.size() - 1));
  }
  return indexOf(node);
}

void Snapshot::freeze(GEntity *entity) {
  forElementNodes(entity, 0, [&](MVertex *node) { freeze(node); });
}

void Snapshot::addElements(GEntity *entity, int type) {
  const int dim = entity->dim();
  GEntity *whole = wholeOf(entity);
  Simplices &list = simplices[type];
  list.entities[whole->tag()] = whole;
  withElements(entity, type, [&](auto &elements) {
    if (dim != 1)
      list.elements.insert(list.elements.end(), elements.begin(), elements.end());
    for (std::size_t i = 0; dim == 1 && i < elements.size(); i++)
      if (isCollapsedLine(elements[i]))
        freeze(elements[i]->getVertex(0));
      else
        list.elements.push_back(elements[i]);
  });
  list.labels.resize(list.elements.size(), whole->tag());
}

void Snapshot::readElements(int type) {
  const int width = cornerCount(type);
  Simplices &list = simplices[type];
  const std::size_t end = list.elements.size();
  requireWithinLimit(end, "elements");
  crew.resize(list.corners, end * width);
  crew.resize(list.ids, end);
  list.flags.resize(end);
  std::atomic<bool> anyHighOrder = highOrder, anyUnlisted = false;
  // Each step of a batch fetches what the next will need.
  crew.forBatches(end, [&](std::size_t first, std::size_t last) {
    std::array<const MVertex *, 6 * Crew::batch> corners; // NOLINT(*-member-init)
    auto *corner = corners.data();
    for (std::size_t i = first; i < last; i++) {
      prefetch(list.elements, i + Crew::batch);
      MElement *element = list.elements[i];
      list.ids[i] = static_cast<int64_t>(element->MElement::getNum());
      for (int k = 0; k < width; k++)
        nodeIndex.prefetch(*corner++ = cornerOf(element, type, k));
      for (int k = width, count = nodeCount(element); k < count; k++) {
        anyHighOrder.store(true, std::memory_order_relaxed);
        if (indexOf(element->getVertex(k)) == WC_NONE)
          anyUnlisted = true;
      }
    }
    wc_index *index = &list.corners[first * width];
    for (const auto *node = corners.data(); node < corner; node++)
      if ((*index++ = indexOf(*node)) == WC_NONE)
        anyUnlisted = true;
  });
  highOrder = anyHighOrder;
  for (std::size_t i = 0; anyUnlisted && i < end; i++)
    for (int k = 0; k < nodeCount(list.elements[i]); k++)
      if (const wc_index index = take(list.elements[i]->getVertex(k)); k < width)
        list.corners[i * width + k] = index;
}

std::size_t Snapshot::countFreeTriangles() const {
  std::vector<bool> isInVolume(nodes.size());
  for (const wc_index corner : simplices[3].corners)
    isInVolume[corner] = true;
  const std::vector<wc_index> &corners = simplices[2].corners;
  std::size_t count = 0;
  for (auto first = corners.begin(); first != corners.end(); first += 3)
    count += !std::all_of(first, first + 3, [&](wc_index corner) { return isInVolume[corner]; });
  return count;
}

wc_layers Snapshot::layers() const {
  const auto listOf = [](const Simplices &list) {
    return wc_element_list{list.count(), list.corners.data(), list.labels.data(), list.ids.data()};
  };
  return {listOf(simplices[WC_QUADRANGLE]), listOf(simplices[WC_PRISM])};
}

wc_mesh Snapshot::mesh() const {
  wc_mesh mesh = wc_default_mesh();
  mesh.point_count = static_cast<wc_index>(nodes.size());
  mesh.points = points.data();
  mesh.point_flags = pointFlags.data();
  mesh.point_ids = pointIds.data();
  mesh.coordinate_system = coordinateSystem;
  mesh.merges_soup = !highOrder;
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
