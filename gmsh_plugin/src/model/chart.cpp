#include "model/chart.h"

#include "model/elements.h"
#include "versions.h"

#include <algorithm>
#include <limits>

namespace wc {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr int mostSteps = 40;       // 3 or 4 are usual; the rest is for poles and edges
constexpr int mostHalvings = 12;    // a step that is this much too long points nowhere useful
constexpr double converged = 1e-9;  // of an element; the built-in kernel's tangents allow no less
constexpr double nearby = 1e-4;     // of an element; such a step hardly changes the distance
constexpr double towardBound = 0.9; // never all the way: a bound may be a pole, with no way back
constexpr double parallel = 1e-20;  // squared sine below which two tangents span no plane

// The change of parameters that best covers `gap`.
SPoint2 gaussNewtonStep(const std::array<SVector3, 2> &tangent, const SVector3 &gap) {
  const double uu = dot(tangent[0], tangent[0]), uv = dot(tangent[0], tangent[1]);
  const double vv = dot(tangent[1], tangent[1]), determinant = uu * vv - uv * uv;
  const double u = dot(tangent[0], gap), v = dot(tangent[1], gap);
  if (determinant > parallel * (uu + vv) * (uu + vv))
    return {(vv * u - uv * v) / determinant, (uu * v - uv * u) / determinant};
  return uu >= vv ? SPoint2(u / uu, 0) : SPoint2(0, v / vv);
}

} // namespace

Chart::Chart(GEntity *cad)
    : entity(cad), dimension(cad->dim()), low{-unbounded, -unbounded}, high{unbounded, unbounded} {
  // The built-in kernel gives these the bounds 0 and 1, whatever their extent.
  if (cad->geomType() == GEntity::Plane || cad->geomType() == GEntity::ParametricSurface)
    return;
  for (int k = 0; k < dimension; k++) {
    const Range<double> bounds = cad->parBounds(k);
    low[k] = bounds.low();
    high[k] = bounds.high();
  }
}

Foot Chart::at(const SPoint2 &parameters) const {
  Foot foot{parameters, {}};
  const GPoint point = dimension == 1 ? static_cast<GEdge *>(entity)->point(parameters[0])
                                      : static_cast<GFace *>(entity)->point(parameters);
  foot.point = {point.x(), point.y(), point.z()};
  return foot;
}

std::array<SVector3, 2> Chart::tangents(const SPoint2 &parameters) const {
  if (dimension == 1)
    return {static_cast<GEdge *>(entity)->firstDer(parameters[0]), SVector3()};
  return surfaceTangents(*static_cast<GFace *>(entity), parameters);
}

std::optional<Foot> Chart::descend(Foot foot, const SPoint3 &target, double size) const {
  const double rounding = 16 * std::numeric_limits<double>::epsilon() * SVector3(target).norm();
  double length = unbounded;
  for (int steps = 0; steps < mostSteps; steps++) {
    const auto tangent = tangents(foot.parameters);
    SPoint2 step = gaussNewtonStep(tangent, SVector3(foot.point, target));
    for (int k = 0; k < dimension; k++)
      step[k] = std::clamp(step[k], towardBound * (low[k] - foot.parameters[k]),
                           towardBound * (high[k] - foot.parameters[k]));
    length = (tangent[0] * step[0] + tangent[1] * step[1]).norm();
    if (!std::isfinite(length))
      return std::nullopt;

    Foot next = at(foot.parameters + step);
    if (length <= converged * size + rounding)
      return next;
    const double distance = foot.point.distance(target);
    for (int halvings = 0; length > nearby * size && !(next.point.distance(target) < distance);
         halvings++) {
      if (halvings == mostHalvings)
        return std::nullopt;
      step = step * 0.5;
      next = at(foot.parameters + step);
    }
    foot = next;
  }
  return length <= nearby * size ? std::optional(foot) : std::nullopt;
}

SPoint2 Plane::parameters(const SPoint3 &point) const {
  return gaussNewtonStep(tangents, SVector3(origin, point));
}

} // namespace wc
