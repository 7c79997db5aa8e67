// Gmsh's simplices, seen as the core sees them: by dimension and barycentric weights.
#pragma once

#include "model/crew.h"

#include <GModel.h>
#include <MLine.h>
#include <MPoint.h>
#include <MPrism.h>
#include <MQuadrangle.h>
#include <MTetrahedron.h>
#include <MTriangle.h>

#include <wellcentered.h>

#include <algorithm>
#include <array>
#include <vector>

namespace wc {

using Weights = std::array<double, 4>;

template <class Item, class Predicate> void eraseIf(std::vector<Item> &items, Predicate goes) {
  items.erase(std::remove_if(items.begin(), items.end(), goes), items.end());
}

// Calls `visit` with the entity's vector of simplices, whose type depends on the dimension.
template <class Visitor> void withSimplices(GEntity *entity, Visitor visit) {
  switch (entity->dim()) {
  case 0: visit(static_cast<GVertex *>(entity)->points); break;
  case 1: visit(static_cast<GEdge *>(entity)->lines); break;
  case 2: visit(static_cast<GFace *>(entity)->triangles); break;
  default: visit(static_cast<GRegion *>(entity)->tetrahedra); break;
  }
}

// Likewise for any wc_element_type that the entity can hold.
template <class Visitor> void withElements(GEntity *entity, int type, Visitor visit) {
  switch (type) {
  case WC_QUADRANGLE: visit(static_cast<GFace *>(entity)->quadrangles); break;
  case WC_PRISM: visit(static_cast<GRegion *>(entity)->prisms); break;
  default: withSimplices(entity, visit); break;
  }
}

inline int dimensionOf(int type) {
  return type <= 3 ? type : type - 2;
}

inline int cornerCount(int type) {
  return type == WC_QUADRANGLE ? 4 : type + 1;
}

inline std::size_t simplexCount(GEntity *entity) {
  std::size_t count = 0;
  withSimplices(entity, [&](auto &simplices) { count = simplices.size(); });
  return count;
}

// Calls `visit` with each node of the entity's elements from `first` on; simplices come first.
template <class Visitor> void forElementNodes(GEntity *entity, std::size_t first, Visitor visit) {
  for (std::size_t i = first, count = entity->getNumMeshElements(); i < count; i++) {
    MElement *element = entity->getMeshElement(i);
    for (int k = 0; k < static_cast<int>(element->getNumVertices()); k++)
      visit(element->getVertex(k));
  }
}

// Without a virtual call, as every class of simplex keeps its corners in its base.
inline MVertex *cornerOf(MElement *simplex, int dim, int k) {
  return dim == 3   ? static_cast<MTetrahedron *>(simplex)->MTetrahedron::getVertex(k)
         : dim == 2 ? static_cast<MTriangle *>(simplex)->MTriangle::getVertex(k)
                    : simplex->getVertex(k);
}

inline int nodeCount(const MElement *element) {
  return static_cast<int>(element->getNumVertices());
}

inline bool isHighOrder(const MElement *simplex) {
  return nodeCount(simplex) > simplex->getDim() + 1;
}

// The line that Gmsh leaves on a curve of no length, such as the pole of a sphere.
inline bool isCollapsedLine(MElement *element) {
  return element->getDim() == 1 && element->getVertex(0) == element->getVertex(1);
}

// The entities that hold the mesh. Ghost entities only repeat the cells of others.
inline std::vector<GEntity *> meshEntities(GModel &model) {
  std::vector<GEntity *> all, entities;
  model.getEntities(all);
  for (GEntity *entity : all) {
    const auto type = entity->geomType();
    if (type != GEntity::GhostCurve && type != GEntity::GhostSurface &&
        type != GEntity::GhostVolume)
      entities.push_back(entity);
  }
  return entities;
}

// The entity that a partition was cut from; any other entity is its own whole.
inline GEntity *wholeOf(GEntity *entity) {
  GEntity *parent = entity->getParentEntity();
  return parent ? parent : entity;
}

} // namespace wc
