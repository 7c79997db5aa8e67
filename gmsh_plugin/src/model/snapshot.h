#pragma once

#include "model/elements.h"
#include "model/node_index.h"

#include <wellcentered.h>

#include <map>
#include <memory>
#include <set>

namespace wc {

// Calls `visit` with each label and the range of elements in a row that have it.
template <class Visitor> void forRuns(const int32_t *labels, wc_index count, Visitor visit) {
  for (wc_index first = 0, end = 0; first < count; first = end) {
    while (end < count && labels[end] == labels[first])
      end++;
    visit(labels[first], first, end);
  }
}

template <class Visitor> void forRuns(const wc_mesh &mesh, int dim, Visitor visit) {
  forRuns(mesh.labels[dim], mesh.element_count[dim], visit);
}

// Which part of the model to take.
struct Selection {
  std::set<GEntity *> chosen; // empty for everything
  std::set<GEntity *> fixed;
  std::set<GEntity *> ignored; // as if they had no mesh
  bool willChange = false;     // then a surface of a volume mesh comes only with its volume
  int coordinateSystem = WC_CARTESIAN;
};

// A model's mesh as the arrays that the core reads, with the way back to Gmsh's objects. The
// cells are the chosen simplices of the highest dimension; the nodes of all other cells are frozen.
// Where layers of prisms can follow, they and the quadrangles are taken too.
// A partitioned model is seen whole. Nothing in the model changes.
class Snapshot {
public:
  struct Simplices {
    std::vector<MElement *> elements;
    std::vector<wc_index> corners;
    std::vector<int32_t> labels; // entity tags
    std::vector<uint8_t> flags;
    std::vector<int64_t> ids;
    std::map<int32_t, GEntity *> entities; // by label

    wc_index count() const { return static_cast<wc_index>(elements.size()); }
  };

  Snapshot(GModel &source, const Selection &selection, int threads);

  // Valid until the snapshot is added to.
  wc_mesh mesh() const;
  wc_layers layers() const;

  int lastType() const { return hasLayers ? WC_PRISM : dimension; }

  // WC_NONE for a node that was not in the model.
  wc_index indexOf(const MVertex *node) const { return nodeIndex.find(node); }

  // How many triangles have a corner that no tetrahedron has.
  std::size_t countFreeTriangles() const;

  GEntity *entityOf(int dim, wc_index element) const {
    return simplices[dim].entities.at(simplices[dim].labels[element]);
  }

  void freeze(MVertex *node) { pointFlags[take(node)] |= WC_POINT_FROZEN; }
  void freeze(GEntity *entity);

  const int coordinateSystem;
  GModel &model;
  const Crew crew;
  int dimension = 0;
  bool highOrder = false, hasLayers = false;
  std::vector<MVertex *> nodes;
  std::vector<uint8_t> pointFlags;
  std::array<Simplices, WC_ELEMENT_TYPES> simplices; // by wc_element_type

private:
  wc_index take(MVertex *node);
  void takeNodes(const std::vector<GEntity *> &entities);
  void resizeNodes(std::size_t count);
  void readNode(std::size_t index);
  void readElements(int type);
  void addElements(GEntity *entity, int type);
  bool takeLayers(const std::vector<GEntity *> &entities, const Selection &selection);
  std::set<GEntity *> chooseCells(const std::vector<GEntity *> &entities,
                                  const Selection &selection);

  NodeIndex nodeIndex;
  std::vector<double> points;
  std::vector<int64_t> pointIds;
};

} // namespace wc
