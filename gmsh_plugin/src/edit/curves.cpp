#include "edit/curves.h"

#include "model/elements.h"

#include <unordered_map>
#include <unordered_set>

namespace wc {

void putInOrder(GEdge &curve) {
  std::unordered_map<MVertex *, MLine *> leaving;
  std::unordered_set<MVertex *> entered;
  for (MLine *line : curve.lines)
    if (!leaving.emplace(line->getVertex(0), line).second ||
        !entered.insert(line->getVertex(1)).second)
      return; // a file's curve may branch, or list its lines either way round

  std::vector<MLine *> lines;
  const auto follow = [&](MVertex *node) {
    while (const auto found = leaving.extract(node)) {
      lines.push_back(found.mapped());
      node = lines.back()->getVertex(1);
    }
  };
  for (MLine *line : curve.lines)
    if (!entered.count(line->getVertex(0)) || line->getVertex(0)->onWhat() != &curve)
      follow(line->getVertex(0));
  for (MLine *line : curve.lines) // loops with no end
    follow(line->getVertex(0));

  // Corners come first, then high-order nodes, then any that no line has.
  std::unordered_map<MVertex *, std::size_t> places;
  for (MLine *line : lines)
    for (int k = 0; k < 2; k++)
      places.emplace(line->getVertex(k), places.size());
  for (MLine *line : lines)
    for (int k = 2; k < nodeCount(line); k++)
      places.emplace(line->getVertex(k), places.size());
  for (MVertex *node : curve.mesh_vertices)
    places.emplace(node, places.size());
  std::sort(curve.mesh_vertices.begin(), curve.mesh_vertices.end(),
            [&](MVertex *a, MVertex *b) { return places.at(a) < places.at(b); });
  curve.lines.swap(lines);
}

} // namespace wc
