#include "parallel/halo.h"

#include "parallel/global_ids.h"
#include "parallel/piece.h"
#include "parallel/shipping.h"

#include <algorithm>

namespace wc_vtk {
namespace {

Cargo CellsOnCut(const Piece &piece, int ranks) {
  const Mesh &mesh = piece.GetMesh();
  Cargo cargo(ranks);
  for (const auto &shared : piece.Shared()) {
    std::vector<bool> isShared(mesh.points.Count());
    for (const vtkIdType node : shared.second)
      isShared[node] = true;
    ForEachCell(mesh.leaves, [&](vtkIdType cell, const CellPoints &points, vtkIdType first) {
      if (std::any_of(points.begin(), points.end(),
                      [&](vtkIdType point) { return isShared[mesh.GetNodes().Of(first + point)]; }))
        cargo[shared.first].push_back(cell);
    });
  }
  return cargo;
}

void FlagGhosts(const Piece &piece, int rank, Mesh &whole) {
  const Mesh &own = piece.GetMesh();
  for (vtkIdType point = 0; point < whole.points.Count(); point++)
    if (whole.GetNodes().Of(point) == point &&
        (point >= own.points.Count() || piece.Owner(point) != rank))
      whole.Flag(point, WC_POINT_GHOST);
  for (int dimension = 2; dimension <= 3; dimension++)
    for (wc_index e = own.elements.Count(dimension); e < whole.elements.Count(dimension); e++)
      whole.FlagElement(dimension, e, WC_ELEMENT_GHOST);
}

} // namespace

std::unique_ptr<Mesh> WithHalo(const Team &team, const Leaves &leaves, Reading reading) {
  if (team.IsAlone())
    return std::make_unique<Mesh>(leaves, reading);
  Leaves all = ShallowCopies(leaves);
  const Piece piece(team, all, TrustGlobalIds(team, all, reading));
  const Ids numbers = piece.NumberNodes();
  WriteIds(all, vtkDataObject::POINT, nodeIdArray, numbers);
  const Leaves halo = Ship(team, all, CellsOnCut(piece, team.Size()));

  all.insert(all.end(), halo.begin(), halo.end());
  reading.joining = Joining::ByNodeId;
  auto whole = std::make_unique<Mesh>(all, reading);
  FlagGhosts(piece, team.Rank(), *whole);
  return whole;
}

} // namespace wc_vtk
