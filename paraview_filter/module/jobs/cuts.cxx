#include "jobs/cuts.h"

#include "data/failure.h"

#include <vtkBoundingBox.h>
#include <vtkCellData.h>

#include <algorithm>

namespace wc_vtk {
namespace {

// A cell within this many layers of a frozen cut may have failed because of it. Once the cut has
// moved it may close round a cell, and then hinders from farther away.
constexpr int hinderedLayers = 2;
constexpr int laterHinderedLayers = 4;
// The cut moves this many layers: past the hindered cells, with room to repair them.
constexpr int movedLayers = 4;

// After the first pass only so many layers at the cuts take part: three moves, and room to repair.
constexpr int bandLayers = 16;
constexpr const char *bandArray = "WellCentered.Band";

// Cells that missed the target far from any cut, and so gain nothing from moving one.
constexpr const char *triedArray = "WellCentered.Tried";

enum class Winner { Least, Nearest };

// Spreads values from the nodes over some layers of cells. Returns the value of each cell.
// `atNodes` ends up covering the nodes of the cells that were reached.
Ids Spread(const Mesh &mesh, int layers, Ids &atNodes, Winner winner = Winner::Least) {
  const Nodes &nodes = mesh.GetNodes();
  Ids atCells(mesh.cells.Count(), unreached);
  const bool any =
      std::any_of(atNodes.begin(), atNodes.end(), [](auto v) { return v != unreached; });
  for (int layer = 0; any && layer < layers; layer++) {
    const Ids before = atNodes;
    ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
      if (winner == Winner::Nearest && atCells[cell] != unreached)
        return;
      for (const vtkIdType point : points)
        atCells[cell] = std::min(atCells[cell], before[nodes.Of(first + point)]);
      for (vtkIdType i = 0; atCells[cell] != unreached && i < points.size(); i++) {
        vtkIdType &value = atNodes[nodes.Of(first + points[i])];
        value = std::min(value, atCells[cell]);
      }
    });
  }
  return atCells;
}

// The search would spend as long on them as it did before. Those near the cells that have just
// arrived stay free, so as not to be in the way.
void SetAsideTriedCells(Mesh &mesh, std::size_t firstNewcomer) {
  const Nodes &nodes = mesh.GetNodes();
  Ids arrived(mesh.points.Count(), unreached);
  for (vtkIdType point = mesh.points.First(firstNewcomer); point < mesh.points.Count(); point++)
    arrived[nodes.Of(point)] = 0;
  const Ids nearby = Spread(mesh, movedLayers, arrived);
  const Ids tried = ReadIds(mesh.leaves, vtkDataObject::CELL, triedArray);
  ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
    for (vtkIdType i = 0; tried[cell] && nearby[cell] == unreached && i < points.size(); i++)
      mesh.Flag(first + points[i], WC_POINT_CUT);
  });
}

// For each cell, whether it misses the target.
std::vector<bool> OffTarget(const Mesh &mesh, int dimension, const wc_options &options) {
  std::vector<bool> misses(mesh.cells.Count());
  const wc_index count = mesh.elements.Count(dimension);
  std::vector<double> hOverR(count);
  std::vector<double> maxAngle(count);
  std::vector<std::uint8_t> complete(count);
  wc_fields fields = wc_default_fields();
  fields.threads = options.threads;
  fields.h_over_r = hOverR.data();
  fields.max_angle = maxAngle.data();
  fields.completely_well_centered = complete.data();
  const wc_mesh view = mesh.View();
  if (count > 0)
    CallCore(wc_measure, &view, &fields, nullptr);
  for (wc_index e = 0; e < count; e++)
    if (hOverR[e] <= WC_RIGHT_ANGLE || (options.complete && !complete[e]) ||
        (dimension == 2 ? maxAngle[e] > options.max_angle : hOverR[e] < options.margin))
      misses[mesh.elements.cells[dimension][e]] = true;
  return misses;
}

// For each node, 0 if it is near a cell that the cut has hindered, and else `unreached`.
Ids NearHinderedCells(const Piece &piece, int dimension, const wc_options &options, int layers) {
  const Mesh &mesh = piece.GetMesh();
  Ids cut(mesh.points.Count(), unreached);
  for (const auto &shared : piece.Shared())
    for (const vtkIdType node : shared.second)
      cut[node] = 0;
  const Ids nearCut = Spread(mesh, layers, cut);
  const std::vector<bool> misses = OffTarget(mesh, dimension, options);
  Ids tried = ReadIds(mesh.leaves, vtkDataObject::CELL, triedArray);
  Ids near(mesh.points.Count(), unreached);
  ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
    tried[cell] = misses[cell] && (tried[cell] || nearCut[cell] == unreached) ? 1 : 0;
    for (vtkIdType i = 0; misses[cell] && !tried[cell] && i < points.size(); i++)
      near[mesh.GetNodes().Of(first + points[i])] = 0;
  });
  WriteIds(mesh.leaves, vtkDataObject::CELL, triedArray, tried);
  Spread(mesh, layers - 1, near);
  return near;
}

// For each node, the rank that is to repair the cut there: the lowest, unless two neighbours are to
// take half of theirs each.
Ids Repairers(const Team &team, const Piece &piece, bool inHalves) {
  const Mesh &mesh = piece.GetMesh();
  Ids ranks(mesh.points.Count(), unreached);
  for (const auto &[partner, nodes] : piece.Shared()) {
    vtkBoundingBox box;
    for (const vtkIdType node : nodes)
      box.AddPoint(mesh.Position(node)[0], mesh.Position(node)[1], mesh.Position(node)[2]);
    std::array<double, 3> lengths = {};
    box.GetLengths(lengths.data());
    const auto axis =
        static_cast<int>(std::max_element(lengths.begin(), lengths.end()) - lengths.begin());
    const double middle = box.GetMinPoint()[axis] + lengths[axis] / 2;
    const auto [lower, higher] = std::minmax<vtkIdType>({team.Rank(), partner});
    for (const vtkIdType node : nodes)
      ranks[node] =
          std::min(ranks[node], inHalves && mesh.Position(node)[axis] > middle ? higher : lower);
  }
  return piece.LeastOverRanks(std::move(ranks));
}

} // namespace

void MarkBand(const Piece &piece) {
  const Mesh &mesh = piece.GetMesh();
  const int top = mesh.Dimension();
  const int unmarked = bandLayers;
  std::vector<std::uint8_t> layers(mesh.points.Count(), unmarked);
  for (const auto &shared : piece.Shared())
    for (const vtkIdType node : shared.second)
      layers[node] = 0;
  const Buffer<wc_index> &corners = mesh.elements.corners[top];
  std::uint8_t *const layerOf = layers.data();
  for (std::uint8_t layer = 1; layer < bandLayers; layer++)
    for (const wc_index *v = corners.data(), *end = v + corners.size(); v != end; v += top + 1)
      if (std::min({layerOf[v[0]], layerOf[v[1]], layerOf[v[2]], layerOf[v[top]]}) == layer - 1)
        for (int i = 0; i <= top; i++)
          layerOf[v[i]] = std::min(layerOf[v[i]], layer);
  Ids band(mesh.cells.Count());
  ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
    for (const vtkIdType point : points)
      band[cell] |= layers[mesh.GetNodes().Of(first + point)] < unmarked ? 1 : 0;
  });
  WriteIds(mesh.leaves, vtkDataObject::CELL, bandArray, band);
}

void StartMovingCuts(Travellers &cells) {
  cells.HoldOnly(bandArray);
  const vtkIdType count = Numbering(cells.Held(), vtkDataObject::CELL).Count();
  WriteIds(cells.Held(), vtkDataObject::CELL, triedArray, Ids(count));
}

void StopMovingCuts(const Leaves &leaves) {
  for (const Leaf &leaf : leaves)
    leaf.data->GetCellData()->RemoveArray(bandArray);
}

void FreezeCut(Piece &piece, const Travellers &cells) {
  Mesh &mesh = piece.GetMesh();
  const std::size_t firstNewcomer = cells.FirstNewcomer();
  for (const vtkIdType point : cells.Rim())
    mesh.Flag(point, WC_POINT_CUT);
  for (const auto &shared : piece.Shared())
    for (const vtkIdType node : shared.second)
      mesh.Flag(node, WC_POINT_CUT);
  if (firstNewcomer > 0)
    SetAsideTriedCells(mesh, firstNewcomer);
}

bool PlanMove(const Team &team, Travellers &cells, int dimension, const wc_options &options,
              bool isFirst) {
  const Piece piece(team, cells.Held(), cells.GetReading());
  Ids troubled =
      NearHinderedCells(piece, dimension, options, isFirst ? hinderedLayers : laterHinderedLayers);
  // Minimizing E_p moves every vertex, so the whole cut has been hindered.
  if (isFirst && options.power_count > 0)
    std::fill(troubled.begin(), troubled.end(), 0);
  Ids destinations = piece.LeastOverRanks(std::move(troubled));
  // Where halves meet, points stay on a cut, and only a cell that misses the target moves it again.
  const bool inHalves = isFirst && options.power_count == 0;
  const Ids repairers = Repairers(team, piece, inHalves);
  bool any = false;
  for (vtkIdType node = 0; node < piece.GetMesh().points.Count(); node++) {
    destinations[node] = destinations[node] == 0 ? repairers[node] : unreached;
    any |= destinations[node] != unreached;
  }
  Ids plan = Spread(piece.GetMesh(), movedLayers, destinations,
                    inHalves ? Winner::Nearest : Winner::Least);
  std::replace(plan.begin(), plan.end(), vtkIdType{team.Rank()}, unreached);
  cells.Plan(std::move(plan));
  return team.Any(any);
}

} // namespace wc_vtk
