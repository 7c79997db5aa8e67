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
    SPoint3 position; // see swapPositions()
    std::optional<SPoint2> parameters;
    wc_index cell = WC_NONE;
    Weights weights{};
    bool isNew = false;
  };

  // An element of the result that is new or has a corner that moves.
  struct Change {
    wc_index index;  // in the result
    wc_index source; // in the snapshot
    bool sameCorners;
  };

  Edit(Snapshot &before, Shapes &geometry, const Links &periodic, const wc_result &after);

  SPoint3 resultPoint(wc_index point) const {
    return {result.mesh->points + 3 * std::size_t(point)};
  }
  const wc_index *cornersOf(int dim, wc_index element) const {
    return result.mesh->corners[dim] + std::size_t(element) * (dim + 1);
  }

  // Makes a node on an element that comes from `source`. Returns the index of its placement.
  std::size_t addNode(GEntity *owner, int dim, wc_index source, const SPoint3 &position);

  // Makes the element of a change. It has its source's type, and its tag if it has its corners.
  void addElement(int dim, const Change &change, std::vector<MVertex *> &elementNodes);

  // Puts the nodes where they are in the result; a second call puts them back.
  void swapPositions();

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
  std::array<Marks, 4> tagGoes;     // likewise: no element has its corners any more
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

  void findChanges(int dim, const std::vector<Origin> &origins);
  std::vector<Home> findHomes(const std::vector<Origin> &origins) const;
  void placeCorners(const std::vector<Home> &homes);
  void makeNode(Placement &placement, GEntity *owner, Home home);
};

} // namespace wc
