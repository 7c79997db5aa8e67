// Everything that differs between the Gmsh releases from 4.8 to 4.15.
#pragma once

#include <GFace.h>
#include <GmshGlobal.h>
#include <GmshVersion.h>
#include <MElement.h>

#include <array>
#include <type_traits>

static_assert(GMSH_MAJOR_VERSION == 4 && GMSH_MINOR_VERSION >= 8, "Gmsh 4.8 or later is needed");

namespace wc {

// Gmsh's own Pair gave way to std::pair.
template <class Face> std::array<SVector3, 2> surfaceTangents(Face &face, const SPoint2 &at) {
  auto pair = face.firstDer(at);
  if constexpr (std::is_same_v<decltype(pair), std::pair<SVector3, SVector3>>)
    return {pair.first, pair.second};
  else
    return {pair.first(), pair.second()};
}

// Later releases ask the element for its type.
template <class Entity>
auto addElement(Entity &entity, MElement *element, int) -> decltype(entity.addElement(element)) {
  entity.addElement(element);
}
template <class Entity> void addElement(Entity &entity, MElement *element, long) {
  entity.addElement(element->getType(), element);
}

// The option was renamed, and Gmsh passes over a name that it does not know.
inline void setTicksOnX(int viewIndex, double count) {
  for (const char *name : {"AxesTicsX", "AxesTicksX"})
    GmshSetOption("View", name, count, viewIndex);
}

// Later releases keep the periodic section of an MSH2 file as text too, and would save that copy,
// with its old node tags. The last argument, 0, prefers this overload where it compiles.
template <class Model>
auto forgetPeriodicText(Model &model, int) -> decltype(void(model.getAttributes())) {
  model.getAttributes().erase("Periodic");
}
template <class Model> void forgetPeriodicText(Model &, long) {}

} // namespace wc
