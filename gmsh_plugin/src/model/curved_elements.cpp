#include "model/curved_elements.h"

#include <ElementType.h>

#include <algorithm>

namespace wc {
namespace {

constexpr double straight = 1e-7; // of an element; text files round their nodes
constexpr double nudge = 1e-4;    // barycentric step of a finite difference

using Corners = std::array<wc_index, 3>;

struct Side {
  wc_index element;
  int opposite; // the corner that is not on the facet
};

Corners sortedCorners(const wc_index *corners, int count, int without) {
  Corners result{WC_NONE, WC_NONE, WC_NONE};
  for (int k = 0, n = 0; k < count; k++)
    if (k != without)
      result[n++] = corners[k];
  std::sort(result.begin(), result.end());
  return result;
}

bool isBent(MElement *simplex) {
  std::vector<SPoint3> points(nodeCount(simplex));
  for (int k = 0; k < nodeCount(simplex); k++)
    points[k] = simplex->getVertex(k)->point();
  return !liesInSubspace(points, simplex->getDim(), straight);
}

// The unit vector along the simplex that leads straight in from the middle of a facet.
SVector3 inward(MElement *simplex, int opposite) {
  const int dim = simplex->getDim();
  const auto from = [&](int corner) {
    Weights middle{}, moved{};
    for (int k = 0; k <= dim; k++) {
      middle[k] = k == opposite ? 0 : 1.0 / dim;
      moved[k] = (1 - nudge) * middle[k] + (k == corner ? nudge : 0);
    }
    SPoint3 ends[2];
    for (int k = 0; k < 2; k++) {
      const SPoint3 uvw = referencePoint(dim, k ? moved : middle);
      simplex->pnt(uvw[0], uvw[1], uvw[2], ends[k]);
    }
    return SVector3(ends[0], ends[1]).unit();
  };
  const SVector3 across = from(opposite);
  if (dim == 1)
    return across;
  const SVector3 along = from((opposite + 1) % 3);
  return (across - along * dot(across, along)).unit();
}

std::unique_ptr<MElement> facetOf(MElement *simplex, int opposite) {
  const int dim = simplex->getDim(), order = simplex->getPolynomialOrder();
  std::vector<MVertex *> nodes;
  for (int facet = 0; facet <= dim; facet++) {
    if (dim == 3)
      simplex->getFaceVertices(facet, nodes);
    else
      simplex->getEdgeVertices(facet, nodes);
    if (std::find(nodes.begin(), nodes.end(), simplex->getVertex(opposite)) == nodes.end())
      break;
  }
  const bool incomplete = dim == 3 && order > 2 && static_cast<int>(nodes.size()) == 3 * order;
  const int type = ElementType::getType(dim == 3 ? TYPE_TRI : TYPE_LIN, order, incomplete);
  return std::unique_ptr<MElement>(MElementFactory().create(type, nodes, simplex->getNum()));
}

// The facets of the simplices of one dimension that are not elements themselves.
std::map<Corners, std::vector<Side>> untaggedFacets(const Snapshot &snapshot, int dim) {
  std::map<Corners, std::vector<Side>> facets;
  const Snapshot::Simplices &upper = snapshot.simplices[dim], &lower = snapshot.simplices[dim - 1];
  std::set<std::vector<wc_index>> seen; // a file may list an element once for each of its groups
  for (wc_index element = 0; element < upper.count(); element++) {
    const wc_index *corners = &upper.corners[std::size_t(element) * (dim + 1)];
    if (seen.emplace(corners, corners + dim + 1).second)
      for (int k = 0; k <= dim; k++)
        facets[sortedCorners(corners, dim + 1, k)].push_back({element, k});
  }
  for (wc_index element = 0; element < lower.count(); element++)
    facets.erase(sortedCorners(&lower.corners[std::size_t(element) * dim], dim, -1));
  return facets;
}

} // namespace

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

void markCurvedElements(Snapshot &snapshot, const std::set<GEntity *> &onCad, double featureAngle) {
  const double smooth = std::cos(featureAngle * M_PI / 180);
  for (int dim = snapshot.dimension; dim >= 1; dim--) {
    Snapshot::Simplices &list = snapshot.simplices[dim];
    std::vector<bool> bent(list.elements.size());
    bool anyWithoutCad = dim == 3;
    for (wc_index element = 0; dim < 3 && element < list.count(); element++)
      if (!onCad.count(snapshot.entityOf(dim, element))) {
        anyWithoutCad = true;
        bent[element] = isBent(list.elements[element]);
        list.flags[element] = bent[element] ? WC_ELEMENT_CURVED : 0;
      }
    if (!anyWithoutCad)
      continue;

    for (const auto &[corners, sides] : untaggedFacets(snapshot, dim)) {
      const Side a = sides.front(), b = sides.back();
      if (sides.size() == 2 && list.labels[a.element] == list.labels[b.element]) {
        if (!bent[a.element] && !bent[b.element])
          continue;
        if (-dot(inward(list.elements[a.element], a.opposite),
                 inward(list.elements[b.element], b.opposite)) >= smooth)
          continue;
      }
      if (dim == 1)
        snapshot.pointFlags[corners.back()] |= WC_POINT_FIXED;
      else
        snapshot.addHelper(facetOf(list.elements[a.element], a.opposite));
    }
  }
}

} // namespace wc
