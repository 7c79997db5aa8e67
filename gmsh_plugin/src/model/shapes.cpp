#include "model/shapes.h"

#include <discreteFace.h>

#include <algorithm>

namespace wc {
namespace {

constexpr int curveSamples = 32; // to start a search on a curve that has no node of its own
constexpr int curveZooms = 8;    // to rounding, since no descent follows at the kink of a polyline
constexpr int flatnessSamples = 7; // along each parameter
constexpr double flat = 1e-12;     // of the entity's extent: rounding
constexpr double nearFoot = 1e-2;  // of an element; a foot farther off is on another sheet

bool hasParameters(GEntity *entity) {
  return entity && (entity->dim() == 1 || entity->dim() == 2) && entity->haveParametrization() &&
         entity->geomType() != GEntity::BoundaryLayerCurve &&
         entity->geomType() != GEntity::BoundaryLayerSurface;
}

// Whether the points lie on one line (dimension 1) or plane (2), within a share of their extent.
bool liesInSubspace(const std::vector<SPoint3> &points, int dimension, double tolerance) {
  std::vector<SVector3> rest;
  rest.reserve(points.size());
  for (const SPoint3 &point : points)
    rest.emplace_back(points[0], point);
  const auto longest = [&] {
    return *std::max_element(rest.begin(), rest.end(), [](const SVector3 &a, const SVector3 &b) {
      return a.normSq() < b.normSq();
    });
  };
  const double extent = longest().norm();
  for (int k = 0; k < dimension; k++) {
    const SVector3 axis = longest().unit();
    for (SVector3 &offset : rest)
      offset -= axis * dot(axis, offset);
  }
  return longest().norm() <= tolerance * extent;
}

// The built-in kernel calls a polyline a line, and the flat side of an extrusion a ruled surface.
bool isFlat(GEntity *entity) {
  const auto type = entity->geomType();
  if (type != GEntity::Line && type != GEntity::RuledSurface)
    return type == GEntity::Plane;
  const Chart chart(entity);
  const Range<double> u = entity->parBounds(0);
  std::vector<SPoint3> samples;
  for (int i = 0; i <= flatnessSamples; i++)
    for (int j = 0; j <= (entity->dim() == 2 ? i : 0); j++) // a three-sided surface has v <= u
      samples.push_back(chart
                            .at({u.low() + (u.high() - u.low()) * i / flatnessSamples,
                                 static_cast<double>(j) / flatnessSamples})
                            .point);
  for (MVertex *node : entity->mesh_vertices)
    samples.push_back(node->point());
  return liesInSubspace(samples, entity->dim(), flat);
}

std::optional<SPoint2> storedParameters(MVertex *node, GEntity *entity) {
  SPoint2 parameters;
  if (!node->onWhat() || wholeOf(node->onWhat()) != entity)
    return std::nullopt;
  for (int k = 0; k < entity->dim(); k++)
    if (!node->getParameter(k, parameters[k]))
      return std::nullopt;
  return parameters;
}

// Slow, but needs no start.
SPoint2 searchedParameters(GEntity *entity, const SPoint3 &point) {
  if (entity->dim() == 2) {
    const auto *surface = static_cast<GFace *>(entity);
    if (surface->getNativeType() != GEntity::OpenCascadeModel)
      return surface->parFromPoint(point, false);
    // Where OpenCASCADE finds no foot, as past the apex of a cone, parFromPoint raises an error.
    const std::array<double, 2> corner = {entity->parBounds(0).low(), entity->parBounds(1).low()};
    const GPoint foot = surface->closestPoint(point, corner.data());
    return {foot.u(), foot.v()};
  }
  const Chart chart(entity);
  const Range<double> bounds = entity->parBounds(0);
  double low = bounds.low(), high = bounds.high();
  std::optional<Foot> best;
  for (int zoom = 0; zoom < curveZooms; zoom++) {
    const double step = (high - low) / curveSamples;
    for (int i = 0; i < curveSamples; i++) {
      const Foot foot = chart.at({low + step * (i + 0.5), 0});
      if (!best || foot.point.distance(point) < best->point.distance(point))
        best = foot;
    }
    low = std::max(bounds.low(), best->parameters[0] - step);
    high = std::min(bounds.high(), best->parameters[0] + step);
  }
  return best->parameters;
}

} // namespace

Shapes::Shapes(Snapshot &input) : snapshot(input) {
  for (GEntity *entity : meshEntities(snapshot.model))
    if (entity->geomType() == GEntity::Plane && hasParameters(entity))
      planes.emplace(entity, Plane(Chart(entity)));
  markCad(1);
  markCad(2);
}

void Shapes::markCad(int dim) {
  Snapshot::Simplices &list = snapshot.simplices[dim];
  forRuns(snapshot.mesh(), dim, [&](int32_t, wc_index first, wc_index end) {
    GEntity *entity = snapshot.entityOf(dim, first);
    // The elements of a compound reach over several entities.
    if (!hasParameters(entity) || !entity->compound.empty())
      return;
    followed.insert(entity);
    if (!meshLiesOnCad(dim, first, end))
      followed.erase(entity);
    else if (!isFlat(entity))
      std::fill(list.flags.begin() + first, list.flags.begin() + end, WC_ELEMENT_CURVED);
  });
}

bool Shapes::meshLiesOnCad(int dim, wc_index first, wc_index end) {
  wc_mesh mesh = snapshot.mesh();
  attachTo(mesh);
  if (wc_lies_on_cad(&mesh, dim, first, end))
    return true;
  anchors[dim].clear();
  return false;
}

const Shapes::Anchor &Shapes::anchor(int dim, wc_index element) {
  const auto [entry, isNew] = anchors[dim].try_emplace(element);
  Anchor &result = entry->second;
  if (!isNew)
    return result;
  MElement *simplex = snapshot.simplices[dim].elements[element];
  GEntity *entity = snapshot.entityOf(dim, element);
  result.size = simplex->maxEdge();
  if (entity->geomType() == GEntity::DiscreteSurface)
    return result;

  const Chart chart(entity);
  const SPoint3 middle = simplex->barycenter(true);
  const auto startsWell = [&](const SPoint2 &start) {
    result.foot = chart.descend(chart.at(start), middle, result.size);
    return result.foot && result.foot->point.distance(middle) <= result.size / 2;
  };
  for (int k = 0; k <= dim; k++)
    if (const auto start = storedParameters(simplex->getVertex(k), entity);
        start && startsWell(*start))
      return result;
  if (!startsWell(searchedParameters(entity, middle)))
    result.foot.reset();
  return result;
}

std::optional<Foot> Shapes::project(int dim, wc_index element, const SPoint3 &point) {
  const Anchor &start = anchor(dim, element);
  GEntity *entity = snapshot.entityOf(dim, element);
  if (entity->geomType() == GEntity::DiscreteSurface) { // facets, such as an STL file's
    const GPoint found = static_cast<discreteFace *>(entity)->closestPoint(point, start.size / 4);
    if (!found.succeeded())
      return std::nullopt;
    return Foot{{found.u(), found.v()}, {found.x(), found.y(), found.z()}};
  }
  return start.foot ? Chart(entity).descend(*start.foot, point, start.size) : std::nullopt;
}

std::optional<SPoint2> Shapes::parameters(GEntity *entity, wc_index element, const SPoint3 &point) {
  if (!hasParameters(entity))
    return std::nullopt;
  const int dim = entity->dim();
  if (const Plane *plane = planeOf(entity))
    return plane->parameters(point);
  const double size = element == WC_NONE ? entity->getMeshElement(0)->maxEdge()
                                         : snapshot.simplices[dim].elements[element]->maxEdge();
  if (element != WC_NONE && followed.count(entity) && entity == snapshot.entityOf(dim, element))
    if (const auto foot = project(dim, element, point);
        foot && foot->point.distance(point) <= nearFoot * size)
      return foot->parameters;
  const SPoint2 start = searchedParameters(entity, point);
  if (entity->geomType() == GEntity::DiscreteSurface)
    return start;
  const Chart chart(entity);
  const auto foot = chart.descend(chart.at(start), point, size);
  return foot ? foot->parameters : start;
}

void Shapes::attachTo(wc_mesh &mesh) {
  mesh.project_context = this;
  mesh.project = [](void *context, int dim, wc_index element, const double *, double point[3]) {
    try {
      const auto foot = static_cast<Shapes *>(context)->project(dim, element, SPoint3(point));
      if (foot)
        std::copy_n(foot->point.data(), 3, point);
      return foot ? 1 : 0;
    } catch (...) { // OpenCASCADE throws, and the core is C
      return 0;
    }
  };
}

} // namespace wc
