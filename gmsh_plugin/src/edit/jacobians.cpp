#include "edit/jacobians.h"

#include "edit/edit.h"
#include "edit/node_key.h"
#include "edit/periodic.h"
#include "model/failure.h"

#include <qualityMeasuresJacobian.h>

#include <unordered_map>

namespace wc {
namespace {

constexpr double leastRatio = 1e-3; // of a cell's least Jacobian to its greatest; rounding is less
constexpr std::array<double, 4> bends = {0.25, 0.5, 0.75, 1}; // of the curved side's bulge
constexpr int halvings = 6;       // after which a bulge is removed, which always gives a valid cell
constexpr double straight = 1e-9; // of the cell: a bulge that is only rounding

bool isValid(MElement *cell) {
  double least = 0, most = 0;
  jacobianBasedQuality::minMaxJacobianDeterminant(cell, least, most);
  return least > leastRatio * most || most < leastRatio * least;
}

SVector3 bulgeOf(MElement *cell, int node) {
  return {straightPoint(cell, nodeWeights(cell, node)), cell->getVertex(node)->point()};
}

void shift(MVertex *node, const SVector3 &by) {
  node->setXYZ(node->x() + by[0], node->y() + by[1], node->z() + by[2]);
}

// Works with the nodes at their new positions.
class Mender {
public:
  Mender(Edit &target, const PeriodicPairs &pairs)
      : edit(target), periodic(pairs), dim(target.snapshot.dimension), cells(target.elements[dim]) {
  }

  std::size_t run();

private:
  struct Use {
    wc_index cell;
    int node;
  };

  void index();
  bool bend(wc_index cell);
  void flatten(wc_index cell, std::vector<wc_index> &open);
  void noteMove(MVertex *node);

  Edit &edit;
  const PeriodicPairs &periodic;
  const int dim;
  const std::vector<MElement *> &cells;
  std::unordered_map<MVertex *, std::vector<Use>> uses; // of high-order nodes
  std::set<MVertex *> placed, onFeature;
  std::map<MVertex *, int> flattened;
};

std::size_t Mender::run() {
  std::vector<wc_index> open;
  for (const Edit::Change &change : edit.changes[dim])
    if (isHighOrder(cells[change.index]) && !isValid(cells[change.index]))
      open.push_back(change.index);
  if (!open.empty())
    index();
  while (!open.empty()) {
    const wc_index cell = open.back();
    open.pop_back();
    if (!isValid(cells[cell]) && !bend(cell))
      flatten(cell, open);
  }
  return std::count_if(flattened.begin(), flattened.end(),
                       [&](const auto &entry) { return onFeature.count(entry.first); });
}

// A node is on a feature if it is frozen, or lies on a curved surface or between tagged edges.
void Mender::index() {
  for (const Edit::Placement &placement : edit.placements)
    placed.insert(placement.node);
  std::set<std::vector<MVertex *>> featureEdges;
  for (int lower = 1; lower < dim; lower++)
    for (wc_index element = 0; element < edit.result.mesh->element_count[lower]; element++)
      for (int a = 0; a <= lower; a++)
        for (int b = 0; b <= lower; b++)
          featureEdges.insert({edit.nodes[edit.cornersOf(lower, element)[a]],
                               edit.nodes[edit.cornersOf(lower, element)[b]]});

  for (wc_index cell = 0; cell < static_cast<wc_index>(cells.size()); cell++) {
    const bool isSurface = dim == 2 && edit.shapes.isCurved(2, edit.result.element_source[2][cell]);
    for (int k = dim + 1; k < nodeCount(cells[cell]); k++) {
      MVertex *node = cells[cell]->getVertex(k);
      uses[node].push_back({cell, k});
      bool onLower = true;
      for (const auto &[a, stepsA] : nodeKey(cells[cell], k))
        for (const auto &[b, stepsB] : nodeKey(cells[cell], k))
          onLower &= !stepsA || !stepsB || featureEdges.count({a, b});
      const wc_index old = edit.snapshot.indexOf(node);
      if (isSurface || onLower || (old != WC_NONE && edit.snapshot.pointFlags[old]))
        onFeature.insert(node);
    }
  }
}

void Mender::noteMove(MVertex *node) {
  if (!placed.insert(node).second)
    return;
  Edit::Placement placement{node, node->point(), std::nullopt};
  call(wc_result_locate, &edit.result, dim, uses[node].front().cell, node->point().data(),
       &placement.cell, placement.weights.data());
  edit.placements.push_back(placement);
}

// Pushes the cell's free nodes the way that its curved side bulges, if no cell is the worse for it.
bool Mender::bend(wc_index cell) {
  SVector3 bulge;
  std::vector<MVertex *> free;
  for (int k = dim + 1; k < nodeCount(cells[cell]); k++) {
    MVertex *node = cells[cell]->getVertex(k);
    if (!onFeature.count(node) && !flattened.count(node))
      free.push_back(node);
    else if (bulgeOf(cells[cell], k).norm() > bulge.norm())
      bulge = bulgeOf(cells[cell], k);
  }
  std::set<wc_index> mustBeValid{cell};
  for (MVertex *node : free)
    for (const Use &use : uses[node])
      if (isValid(cells[use.cell]))
        mustBeValid.insert(use.cell);

  std::vector<SPoint3> starts(free.size());
  std::transform(free.begin(), free.end(), starts.begin(), [](MVertex *v) { return v->point(); });
  const auto push = [&](double share) {
    for (std::size_t i = 0; i < free.size(); i++) {
      const SPoint3 to = starts[i] + bulge.point() * share;
      free[i]->setXYZ(to[0], to[1], to[2]);
    }
  };
  for (const double share : bends) {
    push(share);
    const bool mended = std::all_of(mustBeValid.begin(), mustBeValid.end(),
                                    [&](wc_index other) { return isValid(cells[other]); });
    push(0);
    if (mended) {
      std::for_each(free.begin(), free.end(), [&](MVertex *node) { noteMove(node); });
      push(share);
      return true;
    }
  }
  return false;
}

void Mender::flatten(wc_index cell, std::vector<wc_index> &open) {
  std::vector<MVertex *> nodes;
  for (int k = dim + 1; k < nodeCount(cells[cell]); k++)
    if (bulgeOf(cells[cell], k).norm() > straight * cells[cell]->maxEdge())
      for (MVertex *node : periodic.partners(cells[cell]->getVertex(k)))
        if (uses.count(node) && flattened[node] <= halvings &&
            std::find(nodes.begin(), nodes.end(), node) == nodes.end())
          nodes.push_back(node);
  for (MVertex *node : nodes) {
    const Use first = uses[node].front();
    noteMove(node);
    shift(node,
          bulgeOf(cells[first.cell], first.node) * (flattened[node]++ < halvings ? -0.5 : -1));
    for (const Use &use : uses[node])
      open.push_back(use.cell);
  }
}

} // namespace

std::size_t mendJacobians(Edit &edit, const PeriodicPairs &periodic) {
  struct NewPositions {
    explicit NewPositions(Edit &target) : held(target) { held.swapPositions(); }
    ~NewPositions() { held.swapPositions(); }
    Edit &held;
  } const scope(edit);
  return Mender(edit, periodic).run();
}

} // namespace wc
