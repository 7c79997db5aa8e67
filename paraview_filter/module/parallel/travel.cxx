#include "parallel/travel.h"

#include "data/fill.h"
#include "data/order.h"
#include "data/subset.h"
#include "parallel/shipping.h"

#include <vtkCellData.h>
#include <vtkPointData.h>

#include <algorithm>
#include <numeric>

namespace wc_vtk {
namespace {

// The input cell that a cell stems from, numbered through all ranks.
constexpr const char *homeArray = "WellCentered.Home";
// The user's own array will not do, since a new point inherits a value of that from a neighbour.
constexpr const char *fixedArray = "WellCentered.Fixed";
constexpr vtkIdType onRim = 2; // a bit in it, beside the user's

} // namespace

Travellers::Travellers(const Team &team, const Piece &piece, Reading reading)
    : Ranks(team), HowToRead(std::move(reading)), HomeCells(piece.GetMesh().cells),
      HomeLeaves(piece.GetMesh().leaves.size()), FirstCellOfRank{0} {
  const Mesh &mesh = piece.GetMesh();
  const Ids numbers = piece.NumberNodes();
  this->NextNodeId = team.Sum(mesh.points.Count());
  for (const vtkIdType count : team.FromEachRank(mesh.cells.Count()))
    this->FirstCellOfRank.push_back(this->FirstCellOfRank.back() + count);
  WriteIds(mesh.leaves, vtkDataObject::POINT, nodeIdArray, numbers);
  this->Here = ShallowCopies(mesh.leaves);
  Ids homes(mesh.cells.Count());
  std::iota(homes.begin(), homes.end(), this->FirstCellOfRank[team.Rank()]);
  WriteIds(this->Here, vtkDataObject::CELL, homeArray, homes);

  const std::uint8_t *flags = mesh.View().point_flags;
  Ids fixed(mesh.points.Count());
  for (vtkIdType point = 0; flags && point < mesh.points.Count(); point++)
    fixed[point] = flags[mesh.GetNodes().Of(point)] & WC_POINT_FIXED ? 1 : 0;
  WriteIds(this->Here, vtkDataObject::POINT, fixedArray, fixed);
  this->HowToRead.joining = Joining::ByNodeId;
  this->HowToRead.fixedPointArray = fixedArray;
}

void Travellers::Reshape(const std::vector<Layout> &layouts,
                         const std::function<Leaves(const Leaves &)> &fill) {
  const vtkIdType oldCount = Numbering(this->Here, vtkDataObject::POINT).Count();
  vtkIdType fresh = 0;
  for (const Layout &layout : layouts)
    for (const PointOrigin &origin : layout.points)
      fresh = std::max(fresh, origin.identity + 1 - oldCount);
  const vtkIdType firstFresh = this->NextNodeId + this->Ranks.SumOverLowerRanks(fresh);
  this->NextNodeId += this->Ranks.Sum(fresh);

  if (layouts.empty())
    return;
  const Ids oldIds = ReadIds(this->Here, vtkDataObject::POINT, nodeIdArray);
  const Ids oldFixed = ReadIds(this->Here, vtkDataObject::POINT, fixedArray);
  Ids ids;
  Ids fixed;
  for (const Layout &layout : layouts)
    for (const PointOrigin &origin : layout.points) {
      const bool isOld = origin.identity < oldCount;
      ids.push_back(isOld ? oldIds[origin.identity] : firstFresh + origin.identity - oldCount);
      fixed.push_back(isOld ? oldFixed[origin.identity] : 0);
    }
  this->Here = fill(this->Here);
  WriteIds(this->Here, vtkDataObject::POINT, nodeIdArray, ids);
  WriteIds(this->Here, vtkDataObject::POINT, fixedArray, fixed);
}

void Travellers::HoldOnly(const char *cellArray) {
  const Ids isHeld = ReadIds(this->Here, vtkDataObject::CELL, cellArray);
  const Numbering cells(this->Here, vtkDataObject::CELL);
  for (const Leaf &leaf : this->Here)
    leaf.data->GetCellData()->RemoveArray(cellArray);
  this->Settled = this->Here;
  for (std::size_t i = 0; i < this->Here.size(); i++) {
    Leaf &leaf = this->Here[i];
    Ids held;
    for (vtkIdType cell = cells.First(i); cell < cells.First(i + 1); cell++)
      if (isHeld[cell])
        held.push_back(cell - cells.First(i));
      else
        this->SettledCells.push_back(cell);
    leaf.data = Subset({leaf}, held, 0, leaf.data);
  }

  const Ids ids = ReadIds(this->Here, vtkDataObject::POINT, nodeIdArray);
  const Ids allIds = ReadIds(this->Settled, vtkDataObject::POINT, nodeIdArray);
  Ids settled = PointsOfCells(this->Settled, this->SettledCells);
  for (vtkIdType &point : settled)
    point = allIds[point];
  const Ids order = OrderOf(settled);
  Ids fixed = ReadIds(this->Here, vtkDataObject::POINT, fixedArray);
  for (std::size_t point = 0; point < ids.size(); point++) {
    const auto at = std::partition_point(order.begin(), order.end(),
                                         [&](vtkIdType i) { return settled[i] < ids[point]; });
    fixed[point] |= at != order.end() && settled[*at] == ids[point] ? onRim : 0;
  }
  WriteIds(this->Here, vtkDataObject::POINT, fixedArray, fixed);
}

Ids Travellers::Rim() const {
  const Ids fixed = ReadIds(this->Here, vtkDataObject::POINT, fixedArray);
  Ids rim;
  for (std::size_t point = 0; point < fixed.size(); point++)
    if (fixed[point] & onRim)
      rim.push_back(static_cast<vtkIdType>(point));
  return rim;
}

bool Travellers::Move() {
  const Numbering cells(this->Here, vtkDataObject::CELL);
  Cargo cargo(this->Ranks.Size());
  for (vtkIdType cell = 0; cell < cells.Count(); cell++)
    if (this->Destinations[cell] != unreached)
      cargo[this->Destinations[cell]].push_back(cell);
  const Leaves arrived = Ship(this->Ranks, this->Here, cargo);
  for (std::size_t i = 0; i < this->Here.size(); i++) {
    Leaf &leaf = this->Here[i];
    Ids staying;
    for (vtkIdType cell = cells.First(i); cell < cells.First(i + 1); cell++)
      if (this->Destinations[cell] == unreached)
        staying.push_back(cell - cells.First(i));
    if (static_cast<vtkIdType>(staying.size()) < leaf.data->GetNumberOfCells())
      leaf.data = Subset({leaf}, staying, 0, leaf.data);
  }
  this->Residents = this->Here.size();
  this->Here.insert(this->Here.end(), arrived.begin(), arrived.end());
  return !arrived.empty();
}

Leaves Travellers::GoHome(const std::vector<bool> &keptSoups) {
  const Ids &firsts = this->FirstCellOfRank;
  this->Destinations = ReadIds(this->Here, vtkDataObject::CELL, homeArray);
  for (vtkIdType &place : this->Destinations) {
    place = std::upper_bound(firsts.begin(), firsts.end(), place) - firsts.begin() - 1;
    place = place == this->Ranks.Rank() ? unreached : place;
  }
  this->Move();

  Leaves all = std::move(this->Settled);
  Ids cells = std::move(this->SettledCells);
  const vtkIdType firstHeld = Numbering(all, vtkDataObject::CELL).Count();
  all.insert(all.end(), this->Here.begin(), this->Here.end());
  const Ids homes = ReadIds(all, vtkDataObject::CELL, homeArray);
  const auto isBefore = [&](vtkIdType a, vtkIdType b) { return homes[a] < homes[b]; };
  const auto settled = static_cast<std::ptrdiff_t>(cells.size());
  for (const vtkIdType held : OrderOf(Ids(homes.begin() + firstHeld, homes.end())))
    cells.push_back(firstHeld + held);
  std::inplace_merge(cells.begin(), cells.begin() + settled, cells.end(), isBefore);
  std::vector<Ids> cellsOf(this->HomeLeaves);
  for (const vtkIdType cell : cells)
    cellsOf[this->HomeCells.LeafOf(homes[cell] - firsts[this->Ranks.Rank()])].push_back(cell);

  for (const Leaf &leaf : all) {
    leaf.data->GetCellData()->RemoveArray(homeArray);
    leaf.data->GetPointData()->RemoveArray(fixedArray);
  }
  Leaves home;
  const Ids nodeIds = ReadIds(all, vtkDataObject::POINT, nodeIdArray);
  for (std::size_t i = 0; i < this->HomeLeaves; i++) {
    const Leaf &model = all[i];
    const Ids *identities = keptSoups[model.block] ? nullptr : &nodeIds;
    home.push_back({Subset(all, cellsOf[i], i, model.data, identities), model.block});
  }
  this->Here.clear();
  return home;
}

} // namespace wc_vtk
