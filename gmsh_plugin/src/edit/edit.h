#pragma once

#include "model/links.h"
#include "model/shapes.h"
#include "model/snapshot.h"

namespace wc {

// The difference between the model and a result of the core, made of Gmsh's objects. The model
// stays as it was until a Commit, and so also when anything before that fails.
class Edit {
public:
  using Marks = std::vector<uint8_t>; // threads can write these side by side, unlike bits

  // A node that is new or moves, and its place in the input.
  struct Placement {
    MVertex *node = nullptr;
    SPoint3 position;
    std::optional<SPoint2> parameters;
    wc_index cell = WC_NONE;           // but not among layers
    std::array<wc_index, 4> corners{}; // the snapshot's nodes that the weights are for
    Weights weights{};
    bool isNew = false;
  };

  // An element of the result that is new or has a node that moves.
  struct Change {
    wc_index index;  // in the result
    wc_index source; // in the snapshot
    bool sameNodes;
  };

  // `withLayers` holds `after` if the snapshot has layers, and is null otherwise. Below, `dim` is
  // then any wc_element_type.
  Edit(Snapshot &before, Shapes &geometry, const Links &periodic, const wc_result &after,
       const wc_layered_result *withLayers);

  SPoint3 resultPoint(wc_index point) const {
    return {result.mesh->points + 3 * std::size_t(point)};
  }
  wc_element_list listOf(int dim) const {
    const wc_mesh &mesh = *result.mesh;
    if (dim <= 3)
      return {mesh.element_count[dim], mesh.corners[dim], mesh.labels[dim], nullptr};
    return dim == WC_PRISM ? layered->layers.prisms : layered->layers.quadrangles;
  }
  const wc_index *sourcesOf(int dim) const {
    if (dim <= 3)
      return result.element_source[dim];
    return dim == WC_PRISM ? layered->prism_source : layered->quadrangle_source;
  }
  const wc_index *cornersOf(int dim, wc_index element) const {
    return listOf(dim).corners + std::size_t(element) * cornerCount(dim);
  }

  // An element's corners, and then its other nodes.
  int countPoints(int dim, wc_index element) const {
    const std::vector<std::size_t> &first = firstNode[dim];
    return cornerCount(dim) +
           (first.empty() ? 0 : static_cast<int>(first[element + 1] - first[element]));
  }
  wc_index pointOf(int dim, wc_index element, int k) const {
    return k < cornerCount(dim) ? cornersOf(dim, element)[k]
                                : result.mesh->nodes[dim][firstNode[dim][element] + k - dim - 1];
  }

  Snapshot &snapshot;
  Shapes &shapes;
  const Links &links;
  const wc_result &result;
  const wc_layered_result *layered;

  std::vector<MVertex *> nodes;                                   // for each point of the result
  std::array<std::vector<MElement *>, WC_ELEMENT_TYPES> elements; // for each element of the result
  std::array<std::vector<Change>, WC_ELEMENT_TYPES> changes;
  std::vector<Placement> placements;
  Marks nodeGoes;                                  // for each node of the snapshot
  std::array<Marks, WC_ELEMENT_TYPES> elementGoes; // for each element of the snapshot
  bool sameConnectivity = true;
  std::vector<std::unique_ptr<MVertex>> newNodes;
  std::array<std::vector<std::unique_ptr<MElement>>, WC_ELEMENT_TYPES> newElements;

private:
  // Of a point of the result: its node in the snapshot, and its place among those that moved.
  struct Origin {
    wc_index source, move;
  };

  // An element of the snapshot.
  struct Home {
    int type;
    wc_index element;

    int dim() const { return dimensionOf(type); }
    wc_index simplex() const { return type <= 3 ? element : WC_NONE; }
  };

  void indexNodes(int dim);
  void findChanges(int dim, const std::vector<Origin> &origins);
  std::vector<Home> findHomes(const std::vector<Origin> &origins) const;
  void placeCorners(const std::vector<Home> &homes);
  void makeNode(Placement &placement, GEntity *owner, Home home);
  void addElement(int dim, const Change &change, std::vector<MVertex *> &elementNodes);

  std::array<std::vector<std::size_t>, WC_ELEMENT_TYPES>
      firstNode; // of each element; empty if all are linear
};

} // namespace wc
