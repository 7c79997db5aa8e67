#include "edit/edit.h"

#include <algorithm>

namespace wc {
namespace {

int parameterCount(const MVertex *node) {
  double unused = 0;
  return node->getParameter(1, unused) ? 2 : node->getParameter(0, unused);
}

} // namespace

Edit::Edit(Snapshot &before, Shapes &geometry, const Links &periodic, const wc_result &after,
           const wc_layered_result *withLayers)
    : snapshot(before), shapes(geometry), links(periodic), result(after), layered(withLayers),
      nodeGoes(before.nodes.size(), true) {
  const Crew &crew = snapshot.crew;
  crew.resize(nodes, result.mesh->point_count);
  std::vector<Origin> origins;
  crew.resize(origins, nodes.size());
  crew.forEach(nodes.size(), [&](std::size_t point) {
    origins[point] = {result.point_source[point], WC_NONE};
    if (const wc_index source = origins[point].source; source != WC_NONE) {
      nodes[point] = snapshot.nodes[source];
      nodeGoes[source] = false;
    }
  });
  for (wc_index i = 0; i < result.moved_count; i++)
    origins[result.moved_points[i]].move = i;
  for (int dim = 0; dim <= snapshot.lastType(); dim++) {
    indexNodes(dim);
    findChanges(dim, origins);
  }
  placeCorners(findHomes(origins));

  std::vector<MVertex *> elementNodes;
  for (int dim = 0; dim <= snapshot.lastType(); dim++)
    for (const Change &change : changes[dim])
      if (!change.sameNodes)
        addElement(dim, change, elementNodes);
}

void Edit::indexNodes(int dim) {
  const wc_mesh &mesh = *result.mesh;
  if (dim > 3 || !mesh.layout_of[dim])
    return;
  firstNode[dim].push_back(0);
  for (wc_index element = 0; element < mesh.element_count[dim]; element++) {
    const int32_t layout = mesh.layout_of[dim][element];
    firstNode[dim].push_back(firstNode[dim].back() +
                             (layout == WC_NONE ? 0 : mesh.layouts[layout].node_count));
  }
}

void Edit::findChanges(int dim, const std::vector<Origin> &origins) {
  enum Fate : uint8_t { stays, moves, isNew };
  const Snapshot::Simplices &input = snapshot.simplices[dim];
  const wc_index count = listOf(dim).count, *sources = sourcesOf(dim);
  const int width = cornerCount(dim);
  std::vector<Fate> fates(count);
  snapshot.crew.resize(elements[dim], count);
  elementGoes[dim].assign(input.elements.size(), true);
  snapshot.crew.forEach(count, [&](std::size_t element) {
    const wc_index source = sources[element], *now = cornersOf(dim, wc_index(element));
    const wc_index *was = &input.corners[std::size_t(source) * width];
    bool same = true, anyMoved = false;
    for (int k = 0; k < width; k++) {
      if (element + lookahead < fates.size())
        __builtin_prefetch(&origins[now[lookahead * width + k]]);
      same &= origins[now[k]].source == was[k];
      anyMoved |= origins[now[k]].move != WC_NONE;
    }
    for (int k = width; k < countPoints(dim, wc_index(element)); k++) {
      const wc_index point = pointOf(dim, wc_index(element), k);
      same &= nodes[point] == input.elements[source]->getVertex(k);
      anyMoved |= origins[point].move != WC_NONE;
    }
    if (same) {
      elements[dim][element] = input.elements[source];
      elementGoes[dim][source] = false;
    }
    fates[element] = !same ? isNew : anyMoved ? moves : stays;
  });
  sameConnectivity &= count == input.count() && !std::count(fates.begin(), fates.end(), isNew);

  // One to spare, so that the loop need not branch.
  snapshot.crew.resize(changes[dim], count - std::count(fates.begin(), fates.end(), stays) + 1);
  Change *next = changes[dim].data();
  for (wc_index element = 0; element < count; element++) {
    *next = {element, sources[element], fates[element] != isNew};
    next += fates[element] != stays;
  }
  changes[dim].pop_back();
}

// A node belongs to the element of the lowest dimension that has it.
std::vector<Edit::Home> Edit::findHomes(const std::vector<Origin> &origins) const {
  std::vector<Home> homes(result.moved_count);
  for (wc_index i = 0; i < result.moved_count; i++)
    homes[i] = {snapshot.dimension, layered ? WC_NONE : result.moved_cells[i]};
  for (int dim = 0; dim < (layered ? WC_ELEMENT_TYPES : snapshot.dimension); dim++)
    for (const Change &change : changes[dim])
      for (int k = 0; k < countPoints(dim, change.index); k++)
        if (const wc_index i = origins[pointOf(dim, change.index, k)].move;
            i != WC_NONE && (homes[i].element == WC_NONE || homes[i].dim() > dimensionOf(dim)))
          homes[i] = {dim, change.source};
  return homes;
}

void Edit::placeCorners(const std::vector<Home> &homes) {
  // Making nodes and asking the CAD kernel are left for one thread.
  std::vector<GEntity *> waitsFor(homes.size());
  snapshot.crew.resize(placements, homes.size());
  snapshot.crew.forEach(homes.size(), [&](std::size_t i) {
    if (i + lookahead < homes.size())
      prefetch(nodes, result.moved_points[i + lookahead]);
    Placement &placement = placements[i];
    MVertex *node = placement.node = nodes[result.moved_points[i]];
    placement.position = resultPoint(result.moved_points[i]);
    if (layered) {
      std::copy_n(layered->moved_corners + 4 * i, 4, placement.corners.begin());
    } else {
      const std::size_t width = snapshot.dimension + 1;
      placement.cell = result.moved_cells[i];
      std::copy_n(&snapshot.simplices[snapshot.dimension].corners[width * placement.cell], width,
                  placement.corners.begin());
    }
    std::copy_n(result.moved_weights + 4 * i, 4, placement.weights.begin());
    if (node && parameterCount(node) != homes[i].dim())
      return;
    GEntity *owner = node && node->onWhat() ? wholeOf(node->onWhat()) : nullptr;
    if (!owner || owner->dim() != homes[i].dim())
      owner = snapshot.entityOf(homes[i].type, homes[i].element);
    if (const Plane *plane = shapes.planeOf(owner); node && plane)
      placement.parameters = plane->parameters(placement.position);
    else
      waitsFor[i] = owner;
  });
  for (std::size_t i = 0; i < homes.size(); i++) {
    Placement &placement = placements[i];
    if (waitsFor[i] && placement.node) {
      placement.parameters = shapes.parameters(waitsFor[i], homes[i].simplex(), placement.position);
    } else if (waitsFor[i]) {
      makeNode(placement, waitsFor[i], homes[i]);
      nodes[result.moved_points[i]] = placement.node;
    }
  }
}

void Edit::makeNode(Placement &placement, GEntity *owner, Home home) {
  const SPoint3 &position = placement.position;
  const double x = position[0], y = position[1], z = position[2];
  const auto at = owner->dim() == home.dim() ? shapes.parameters(owner, home.simplex(), position)
                                             : std::nullopt;
  if (!at)
    newNodes.push_back(std::make_unique<MVertex>(x, y, z, owner));
  else if (home.dim() == 1)
    newNodes.push_back(std::make_unique<MEdgeVertex>(x, y, z, owner, at->x()));
  else
    newNodes.push_back(std::make_unique<MFaceVertex>(x, y, z, owner, at->x(), at->y()));
  placement.node = newNodes.back().get();
  placement.isNew = true;
}

void Edit::addElement(int dim, const Change &change, std::vector<MVertex *> &elementNodes) {
  MElement *source = snapshot.simplices[dim].elements[change.source];
  elementNodes.resize(countPoints(dim, change.index));
  for (int k = 0; k < countPoints(dim, change.index); k++) {
    const wc_index point = pointOf(dim, change.index, k);
    elementNodes[k] = nodes[point];
    if (k >= cornerCount(dim) && result.point_source[point] == WC_NONE)
      nodes[point]->setPolynomialOrder(source->getPolynomialOrder());
  }
  newElements[dim].emplace_back(); // first, or a failure here would leak the element
  newElements[dim].back().reset(
      MElementFactory().create(source->getTypeForMSH(), elementNodes, 0, source->getPartition()));
  elements[dim][change.index] = newElements[dim].back().get();
}

} // namespace wc
