// The high-order nodes of an optimized mesh.
#pragma once

#include "convert/curved.h"

#include <map>

namespace wc_vtk {

// A vertex of the result, or a high-order node.
struct ResultNode {
  vtkIdType identity; // the input node that it is; past the input's points if it is new
  vtkVector3d position;
  bool isAsItWas;
};

// Nodes of edges and faces that did not change are kept. New ones lie on the input's curved
// boundaries and interfaces, and halfway along straight edges elsewhere.
class HighOrderNodes {
public:
  HighOrderNodes(const Mesh &mesh, CurvedGeometry &geometry, const wc_result &result,
                 const std::vector<wc_index> &unmovedAs);

  // The node at `place` in an element of the result. Elements that share it get the same one.
  const ResultNode &At(int dimension, wc_index element, const Barycentric &place);

private:
  // The vertices of the face that a node is inside, ascending, with its rounded weights.
  using Key = std::vector<std::pair<wc_index, long>>;
  static Key KeyOf(const wc_index *corners, int dimension, const Barycentric &place);

  void KeepUnchanged(const std::vector<wc_index> &unmovedAs);
  void FindCarriers();
  void BendOntoCarrier(const Key &key, vtkVector3d &position);

  const Mesh &Input;
  CurvedGeometry &Geometry;
  const wc_result &Result;
  std::map<Key, ResultNode> Known;
  std::map<FaceKey, std::pair<int, wc_index>> Carriers; // the line or triangle that a face follows
};

} // namespace wc_vtk
