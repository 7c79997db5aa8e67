#include "edit/high_order.h"

#include "edit/edit.h"
#include "edit/node_key.h"
#include "model/failure.h"

namespace wc {
namespace {

class Builder {
public:
  explicit Builder(Edit &target) : edit(target), snapshot(target.snapshot) {}

  void run() {
    keepSharedNodes();
    for (int dim = 1; dim <= snapshot.dimension; dim++)
      for (const Edit::Change &change : edit.changes[dim])
        build(dim, change);
    for (const Edit::Change &change : edit.changes[0])
      if (std::vector<MVertex *> corner{edit.nodes[*edit.cornersOf(0, change.index)]};
          !change.sameCorners)
        edit.addElement(0, change, corner);
  }

private:
  struct Node {
    MVertex *vertex = nullptr; // null while only helpers have asked for it
    SPoint3 position;
    SVector3 bulge; // from its place in the straight element
    std::optional<std::size_t> placement;
  };

  void keepSharedNodes();
  void build(int dim, const Edit::Change &change);
  Node place(int dim, const Edit::Change &change, const Weights &weights, int order);
  SVector3 blendedBulge(int dim, wc_index element, const Weights &weights, int order) const;
  SPoint3 straight(int dim, wc_index element, const Weights &weights) const;

  Edit &edit;
  Snapshot &snapshot;
  std::map<NodeKey, Node> byKey;
};

void Builder::keepSharedNodes() {
  std::vector<bool> stays(snapshot.nodes.size());
  std::vector<MElement *> replaced;
  for (int dim = 1; dim <= snapshot.dimension; dim++) {
    Edit::Marks goes = edit.tagGoes[dim];
    for (const Edit::Change &change : edit.changes[dim])
      if (change.sameCorners)
        goes[change.source] = true;
    for (std::size_t i = 0; i < goes.size(); i++) {
      MElement *element = snapshot.simplices[dim].elements[i];
      if (goes[i])
        replaced.push_back(element);
      for (int k = dim + 1; !goes[i] && k < nodeCount(element); k++)
        stays[snapshot.indexOf(element->getVertex(k))] = true;
    }
  }
  for (MElement *element : replaced)
    for (int k = element->getDim() + 1; k < nodeCount(element); k++) {
      MVertex *node = element->getVertex(k);
      const wc_index index = snapshot.indexOf(node);
      if (stays[index] || snapshot.pointFlags[index])
        byKey[nodeKey(element, k)] = {
            node, node->point(),
            SVector3(straightPoint(element, nodeWeights(element, k)), node->point()), std::nullopt};
      else
        edit.nodeGoes[index] = true;
    }
}

SPoint3 Builder::straight(int dim, wc_index element, const Weights &weights) const {
  const wc_index *corners = edit.cornersOf(dim, element);
  SPoint3 point = edit.resultPoint(corners[0]);
  for (int k = 1; k <= dim; k++)
    point += (edit.resultPoint(corners[k]) - edit.resultPoint(corners[0])) * weights[k];
  return point;
}

// Carries the bulge of each edge into the simplex, by Szabo and Babuska's blending functions.
SVector3 Builder::blendedBulge(int dim, wc_index element, const Weights &weights, int order) const {
  const wc_index *corners = edit.cornersOf(dim, element);
  SVector3 bulge;
  for (int a = 0; a < dim; a++)
    for (int b = a + 1; b <= dim; b++) {
      const double along = order * (1 + weights[b] - weights[a]) / 2;
      for (int step = 1; step < order; step++) {
        const auto found = byKey.find(sortedKey(
            {{{edit.nodes[corners[a]], order - step}, {edit.nodes[corners[b]], step}, {}, {}}}));
        double share = weights[a] * weights[b] * order * order / (step * (order - step));
        for (int other = 1; other < order; other++)
          share *= other == step ? 1 : (along - other) / (step - other);
        if (found != byKey.end())
          bulge += found->second.bulge * share;
      }
    }
  return bulge;
}

Builder::Node Builder::place(int dim, const Edit::Change &change, const Weights &weights,
                             int order) {
  const SPoint3 base = straight(dim, change.index, weights);
  Node node;
  node.position = base;
  if (std::count_if(weights.begin(), weights.end(), [&](double w) { return w * order > 0.5; }) > 2)
    node.position += blendedBulge(dim, change.index, weights, order).point();
  if (dim < 3) {
    wc_index source = WC_NONE;
    Weights unused{};
    call(wc_result_locate, &edit.result, dim, change.index, base.data(), &source, unused.data());
    if (edit.shapes.isCurved(dim, source))
      if (const auto foot = edit.shapes.project(dim, source, node.position))
        node.position = foot->point;
  }
  node.bulge = SVector3(base, node.position);
  return node;
}

void Builder::build(int dim, const Edit::Change &change) {
  const MElement *model = snapshot.simplices[dim].elements[change.source];
  const int order = model->getPolynomialOrder();
  GEntity *entity = snapshot.entityOf(dim, change.source);
  std::vector<MVertex *> nodes(nodeCount(model));
  for (int k = 0; k <= dim; k++)
    nodes[k] = edit.nodes[edit.cornersOf(dim, change.index)[k]];

  for (int k = dim + 1; k < nodeCount(model); k++) { // Gmsh lists the nodes of edges first
    const Weights weights = nodeWeights(model, k);
    const NodeKey key = nodeKey(model, k, nodes.data());
    auto found = byKey.find(key);
    if (found == byKey.end())
      found = byKey.emplace(key, place(dim, change, weights, order)).first;
    Node &node = found->second;
    if (entity && !node.vertex) {
      node.placement = edit.addNode(entity, dim, change.source, node.position);
      node.vertex = edit.placements.back().node;
      node.vertex->setPolynomialOrder(order);
    }
    if (dim == snapshot.dimension && node.placement) {
      Edit::Placement &placement = edit.placements[*node.placement];
      if (placement.cell == WC_NONE)
        call(wc_result_locate, &edit.result, dim, change.index,
             straight(dim, change.index, weights).data(), &placement.cell,
             placement.weights.data());
    }
    nodes[k] = node.vertex;
  }
  if (entity)
    edit.addElement(dim, change, nodes);
}

} // namespace

void addHighOrderElements(Edit &edit) {
  Builder(edit).run();
}

} // namespace wc
