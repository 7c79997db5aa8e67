#pragma once

#include <SPoint2.h>
#include <SPoint3.h>
#include <SVector3.h>

#include <array>
#include <optional>

class GEntity;

namespace wc {

// A place on a chart. A curve uses the first parameter only.
struct Foot {
  SPoint2 parameters;
  SPoint3 point;
};

// A curve or surface of the CAD, with its parameters.
class Chart {
public:
  explicit Chart(GEntity *cad);

  Foot at(const SPoint2 &parameters) const;

  std::array<SVector3, 2> tangents(const SPoint2 &parameters) const;

  // Walks from `foot` to the nearest place to `target`. `size` is that of the elements there.
  // Unlike Gmsh's own searches it is local, so it is quick and stays on its side of a seam.
  std::optional<Foot> descend(Foot foot, const SPoint3 &target, double size) const;

private:
  GEntity *entity;
  int dimension;
  std::array<double, 2> low, high;
};

// A CAD plane. It asks the CAD kernel nothing once it is made, so any thread may use it.
class Plane {
public:
  explicit Plane(const Chart &chart)
      : origin(chart.at({0, 0}).point), tangents(chart.tangents({0, 0})) {}

  SPoint2 parameters(const SPoint3 &point) const;

private:
  SPoint3 origin;
  std::array<SVector3, 2> tangents;
};

} // namespace wc
