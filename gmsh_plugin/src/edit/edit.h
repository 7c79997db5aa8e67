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
    wc_index cell = WC_NONE;
    Weights weights{};
    bool isNew = false;
  };

  // An element of the result that is new or has a node that moves.
  struct Change {
    wc_index index;  // in the result
    wc_index source; // in the snapshot
    bool sameNodes;
  };

  Edit(Snapshot &before, Shapes &geometry, const Links &periodic, const wc_result &after);

  SPoint3 resultPoint(wc_index point) const {
    return {result.mesh->points + 3 * std::size_t(point)};
  }
  const wc_index *cornersOf(int dim, wc_index element) const {
    return result.mesh->corners[dim] + std::size_t(element) * (dim + 1);
  }

  // An element's corners, and then its other nodes.
  int countPoints(int dim, wc_index element) const {
    const std::vector<std::size_t> &first = firstNode[dim];
    return dim + 1 + (first.empty() ? 0 : static_cast<int>(first[element + 1] - first[element]));
  }
  wc_index pointOf(int dim, wc_index element, int k) const {
    return k <= dim ? cornersOf(dim, element)[k]
                    : result.mesh->nodes[dim][firstNode[dim][element] + k - dim - 1];
  }

  Snapshot &snapshot;
  Shapes &shapes;
  const Links &links;
  const wc_result &result;

  std::vector<MVertex *> nodes;                    // for each point of the result
  std::array<std::vector<MElement *>, 4> elements; // for each element of the result
  std::array<std::vector<Change>, 4> changes;
  std::vector<Placement> placements;
  Marks nodeGoes;                   // for each node of the snapshot
  std::array<Marks, 4> elementGoes; // for each element of the snapshot
  bool sameConnectivity = true;
  std::vector<std::unique_ptr<MVertex>> newNodes;
  std::array<std::vector<std::unique_ptr<MElement>>, 4> newElements;

private:
  // Of a point of the result: its node in the snapshot, and its place among those that moved.
  struct Origin {
    wc_index source, move;
  };

  // An element of the snapshot.
  struct Home {
    int dim;
    wc_index element;
  };

  void indexNodes(int dim);
  void findChanges(int dim, const std::vector<Origin> &origins);
  std::vector<Home> findHomes(const std::vector<Origin> &origins) const;
  void placeCorners(const std::vector<Home> &homes);
  void makeNode(Placement &placement, GEntity *owner, Home home);
  void addElement(int dim, const Change &change, std::vector<MVertex *> &elementNodes);

  std::array<std::vector<std::size_t>, 4> firstNode; // of each element; empty if all are linear
};

} // namespace wc
