#include "edit/edit.h"

#include "edit/high_order.h"

#include <algorithm>

namespace wc {
namespace {

int parameterCount(const MVertex *node) {
  double unused = 0;
  return node->getParameter(1, unused) ? 2 : node->getParameter(0, unused);
}

// The grid of a structured mesh points at its nodes.
void forgetGrid(GEntity *entity) {
  if (entity->dim() == 2)
    static_cast<GFace *>(entity)->transfinite_vertices.clear();
  if (entity->dim() == 3)
    static_cast<GRegion *>(entity)->transfinite_vertices.clear();
}

} // namespace

Edit::Edit(Snapshot &before, Shapes &geometry, const Links &periodic, const wc_result &after)
    : snapshot(before), shapes(geometry), links(periodic), result(after),
      nodes(after.mesh->point_count), nodeGoes(before.nodes.size(), true) {
  for (wc_index point = 0; point < result.mesh->point_count; point++)
    if (const wc_index source = result.point_source[point]; source != WC_NONE) {
      nodes[point] = snapshot.nodes[source];
      nodeGoes[source] = false;
    }
  std::vector<bool> moved(nodes.size());
  for (wc_index i = 0; i < result.moved_count; i++)
    moved[result.moved_points[i]] = true;
  for (int dim = 0; dim <= snapshot.dimension; dim++)
    findChanges(dim, moved);
  placeCorners();

  if (snapshot.highOrder) {
    addHighOrderElements(*this);
    return;
  }
  std::vector<MVertex *> corners;
  for (int dim = 0; dim <= snapshot.dimension; dim++)
    for (const Change &change : changes[dim])
      if (!change.sameCorners) {
        corners.resize(dim + 1);
        for (int k = 0; k <= dim; k++)
          corners[k] = nodes[cornersOf(dim, change.index)[k]];
        addElement(dim, change, corners);
      }
}

void Edit::findChanges(int dim, const std::vector<bool> &moved) {
  const Snapshot::Simplices &input = snapshot.simplices[dim];
  const wc_index count = result.mesh->element_count[dim];
  elements[dim].resize(count);
  tagGoes[dim].assign(input.elements.size(), true);
  sameConnectivity &= count == input.count();
  for (wc_index element = 0; element < count; element++) {
    const wc_index source = result.element_source[dim][element];
    const wc_index *now = cornersOf(dim, element);
    const wc_index *was = &input.corners[std::size_t(source) * (dim + 1)];
    bool same = tagGoes[dim][source], anyMoved = false;
    for (int k = 0; k <= dim; k++) {
      same &= result.point_source[now[k]] == was[k];
      anyMoved |= moved[now[k]];
    }
    if (same) {
      elements[dim][element] = input.elements[source];
      tagGoes[dim][source] = false;
    }
    if (anyMoved || !same)
      changes[dim].push_back({element, source, same});
    sameConnectivity &= same;
  }
  elementGoes[dim] = tagGoes[dim];
}

// A node belongs to the element of the lowest dimension that has it.
void Edit::placeCorners() {
  std::vector<wc_index> pending(nodes.size(), WC_NONE);
  for (wc_index i = 0; i < result.moved_count; i++)
    pending[result.moved_points[i]] = i;
  for (int dim = 0; dim <= snapshot.dimension; dim++)
    for (const Change &change : changes[dim])
      for (int k = 0; k <= dim; k++) {
        const wc_index point = cornersOf(dim, change.index)[k];
        const wc_index i = pending[point];
        GEntity *entity = i == WC_NONE ? nullptr : snapshot.entityOf(dim, change.source);
        if (!entity)
          continue;
        pending[point] = WC_NONE;
        if (MVertex *node = nodes[point]) {
          placements.push_back({node, resultPoint(point), std::nullopt});
          GEntity *owner = node->onWhat() ? wholeOf(node->onWhat()) : entity;
          if (parameterCount(node) == dim)
            placements.back().parameters = shapes.parameters(owner->dim() == dim ? owner : entity,
                                                             change.source, resultPoint(point));
        } else {
          addNode(entity, dim, change.source, resultPoint(point));
          nodes[point] = placements.back().node;
        }
        placements.back().cell = result.moved_cells[i];
        std::copy_n(result.moved_weights + 4 * std::size_t(i), 4,
                    placements.back().weights.begin());
      }
}

std::size_t Edit::addNode(GEntity *owner, int dim, wc_index source, const SPoint3 &position) {
  const double x = position[0], y = position[1], z = position[2];
  const auto at = owner->dim() == dim ? shapes.parameters(owner, source, position) : std::nullopt;
  if (!at)
    newNodes.push_back(std::make_unique<MVertex>(x, y, z, owner));
  else if (dim == 1)
    newNodes.push_back(std::make_unique<MEdgeVertex>(x, y, z, owner, at->x()));
  else
    newNodes.push_back(std::make_unique<MFaceVertex>(x, y, z, owner, at->x(), at->y()));
  placements.push_back({newNodes.back().get(), position, std::nullopt, WC_NONE, {}, true});
  return placements.size() - 1;
}

void Edit::addElement(int dim, const Change &change, std::vector<MVertex *> &elementNodes) {
  MElement *source = snapshot.simplices[dim].elements[change.source];
  newElements[dim].emplace_back(MElementFactory().create(source->getTypeForMSH(), elementNodes,
                                                         change.sameCorners ? source->getNum() : 0,
                                                         source->getPartition()));
  elements[dim][change.index] = newElements[dim].back().get();
  if (change.sameCorners)
    elementGoes[dim][change.source] = true;
}

void Edit::swapPositions() {
  for (Placement &placement : placements) {
    const SPoint3 other = placement.node->point();
    placement.node->setXYZ(placement.position[0], placement.position[1], placement.position[2]);
    placement.position = other;
  }
}

void Edit::commit() {
  for (int dim = 0; dim <= snapshot.dimension; dim++)
    commitElements(dim);
  commitNodes();
}

void Edit::commitElements(int dim) {
  const Snapshot::Simplices &input = snapshot.simplices[dim];
  std::set<int32_t> touched;
  for (wc_index element = 0; element < input.count(); element++)
    if (elementGoes[dim][element])
      touched.insert(input.labels[element]);
  for (const Change &change : changes[dim])
    if (!change.sameCorners)
      touched.insert(input.labels[change.source]);

  std::map<int32_t, GEntity *> refilled;
  for (const auto &[label, entity] : input.entities)
    if (touched.count(label)) {
      refilled[label] = entity;
      forgetGrid(entity);
      withSimplices(entity, [&](auto &list) {
        eraseIf(list, [&](MElement *element) { return dim != 1 || !isCollapsedLine(element); });
      });
    }
  const int32_t *labels = result.mesh->labels[dim];
  for (std::size_t first = 0, end = 0; first < elements[dim].size(); first = end) {
    while (end < elements[dim].size() && labels[end] == labels[first])
      end++;
    if (const auto found = refilled.find(labels[first]); found != refilled.end())
      withSimplices(found->second, [&](auto &list) {
        using Pointer = typename std::decay_t<decltype(list)>::value_type;
        for (std::size_t i = first; i < end; i++)
          list.push_back(static_cast<Pointer>(elements[dim][i]));
      });
  }
  for (auto &element : newElements[dim])
    static_cast<void>(element.release());
  for (wc_index element = 0; element < input.count(); element++)
    if (elementGoes[dim][element] && snapshot.entityOf(dim, element))
      delete input.elements[element];
}

void Edit::commitNodes() {
  swapPositions();
  for (const Placement &placement : placements)
    for (int k = 0; placement.parameters && k < 2; k++)
      placement.node->setParameter(k, (*placement.parameters)[k]);

  // The snapshot took the nodes in this order, which mostly saves asking each for its index.
  std::size_t next = 0;
  for (GEntity *entity : meshEntities(snapshot.model))
    eraseIf(entity->mesh_vertices, [&](MVertex *node) {
      const bool inOrder = next < snapshot.nodes.size() && snapshot.nodes[next] == node;
      return nodeGoes[inOrder ? next++ : snapshot.indexOf(node)];
    });
  for (std::size_t node = 0; node < nodeGoes.size(); node++)
    if (nodeGoes[node])
      delete snapshot.nodes[node];
  for (auto &node : newNodes) {
    GEntity *owner = node->onWhat();
    owner->addMeshVertex(node.release());
  }
}

} // namespace wc
