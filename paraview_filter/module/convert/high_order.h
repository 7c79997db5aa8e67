// The high-order nodes of an optimized mesh.
#pragma once

#include "convert/curved.h"

#include <map>
#include <set>

namespace wc_vtk {

// A vertex of the result, or a high-order node.
struct ResultNode {
  vtkIdType identity; // the input node that it is; past the input's points if it is new
  vtkVector3d position;
  bool isAsItWas;
  bool isShared = false; // with cells that the core has not seen
};

// Nodes of edges and faces that did not change stay where they are. The others lie on the input's
// curved boundaries and interfaces, and halfway along straight edges elsewhere.
class HighOrderNodes {
public:
  HighOrderNodes(const Mesh &mesh, CurvedGeometry &geometry, const wc_result &result);

  // The nodes of a high-order element of the result, after its corners. Elements share them.
  std::vector<ResultNode *> Of(int dimension, wc_index element);

  // Draws nodes towards their straight places until no cell that has changed is folded. Returns the
  // number of nodes that left the input's shape.
  vtkIdType Unfold();

private:
  // The vertices of the face that a node is inside, ascending, with its rounded weights.
  using Key = std::vector<std::pair<wc_index, long>>;
  static Key KeyOf(const wc_index *corners, int dimension, const Barycentric &place);

  void FindSurvivors();
  void FindCarriers();
  void BendOntoCarrier(const Key &key, vtkVector3d &position);
  [[nodiscard]] vtkVector3d StraightPlace(int dimension, wc_index element,
                                          const Barycentric &place) const;
  ResultNode &At(int dimension, wc_index element, const Barycentric &place);
  [[nodiscard]] vtkIdType SourceCell(int dimension, wc_index element) const;
  bool Flatten(wc_index cell, double keptShare, std::set<vtkIdType> &flattened);

  const Mesh &Input;
  CurvedGeometry &Geometry;
  const wc_result &Result;
  CellShape Shape;
  std::vector<bool> HasStayed; // for each vertex of the result
  std::map<Key, ResultNode> Known;
  std::map<Key, wc_index> Displaced; // the input's nodes on faces whose vertices have moved
  std::map<FaceKey, std::pair<int, wc_index>> Carriers; // the line or triangle that a face follows
};

} // namespace wc_vtk
