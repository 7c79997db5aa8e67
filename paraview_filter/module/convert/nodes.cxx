#include "convert/nodes.h"

#include "data/hash.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <numeric>
#include <utility>

namespace wc_vtk {
namespace {

std::uint64_t Hash(const PointKey &key) {
  std::uint64_t hash = key.id;
  for (const double coordinate : key.position) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &coordinate, sizeof bits);
    hash = Mix(Mix(hash, bits), bits >> 32);
  }
  return hash;
}

// A union-find forest in which every parent is less than its children.
class Forest {
public:
  explicit Forest(wc_index *parents) : Parents(parents) {}

  wc_index Root(wc_index point) {
    if (this->Parents[point] == WC_NONE)
      return this->Parents[point] = point;
    while (this->Parents[point] != point)
      point = this->Parents[point] = this->Parents[this->Parents[point]];
    return point;
  }

  void Unite(const wc_index *points, int count) {
    const wc_index parent = this->Parents[points[0]];
    bool areSiblings = parent != WC_NONE;
    for (int i = 1; i < count; i++)
      areSiblings &= this->Parents[points[i]] == parent;
    if (areSiblings)
      return;
    wc_index root = this->Root(points[0]);
    for (int i = 1; i < count; i++) {
      const wc_index other = this->Root(points[i]);
      this->Parents[std::max(root, other)] = std::min(root, other);
      root = std::min(root, other);
    }
    for (int i = 0; i < count; i++)
      this->Parents[points[i]] = root;
  }

private:
  wc_index *Parents;
};

} // namespace

bool IsSoup(vtkPointSet *data) {
  const vtkIdType pointCount = data->GetNumberOfPoints();
  std::vector<unsigned char> typeAt(pointCount, VTK_EMPTY_CELL);
  CellPoints points;
  vtkIdType count = 0;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); cell++) {
    if (points.Read(data, cell).size() < 3)
      continue;
    const auto type = static_cast<unsigned char>(data->GetCellType(cell));
    for (const vtkIdType point : points) {
      CheckPointIndex(cell, point, pointCount);
      if (std::exchange(typeAt[point], type) == type)
        return false;
    }
    count++;
  }
  return count > 1;
}

Nodes::Nodes(const Leaves &leaves, const double *positions, const Elements &elements,
             Joining joining, bool findCracks)
    : Positions(positions),
      Count(static_cast<wc_index>(Numbering(leaves, vtkDataObject::POINT).Count())) {
  const wc_index components =
      joining == Joining::Automatic ? this->FindComponents(elements) : this->FindUsed(elements);
  if (joining == Joining::ByNodeId)
    this->NodeIds = ReadIds(leaves, vtkDataObject::POINT, nodeIdArray);
  if (joining == Joining::Never ||
      (joining == Joining::Automatic && components <= 1 && !findCracks))
    return;
  this->JoinCoincident();
  if (joining == Joining::Automatic && this->AnyJoined())
    this->SeparateCracks(leaves);
}

PointKey Nodes::Key(vtkIdType point) const {
  const double *x = this->Positions + 3 * point;
  // Adding zero turns -0 into 0.
  return {{x[0] + 0.0, x[1] + 0.0, x[2] + 0.0}, this->NodeIds.empty() ? 0 : this->NodeIds[point]};
}

// As if they were one component.
wc_index Nodes::FindUsed(const Elements &elements) {
  this->Roots.assign(this->Count, WC_NONE);
  for (const Buffer<wc_index> &corners : elements.corners)
    for (const wc_index point : corners)
      this->Roots[point] = 0;
  for (const auto &attached : elements.attached)
    this->Roots[attached.point] = 0;
  return 1;
}

wc_index Nodes::FindComponents(const Elements &elements) {
  this->Roots.assign(this->Count, WC_NONE);
  Forest forest(this->Roots.data());
  for (int dimension = 0; dimension <= 3; dimension++)
    for (wc_index e = 0, count = elements.Count(dimension); e < count; e++)
      forest.Unite(elements.Corners(dimension, e), dimension + 1);
  for (const auto &attached : elements.attached)
    forest.Unite(std::array<wc_index, 2>{attached.anchor, attached.point}.data(), 2);
  wc_index components = 0;
  for (wc_index point = 0; point < this->Count; point++)
    if (this->IsUsed(point)) {
      components += this->Roots[point] == point ? 1 : 0;
      this->Roots[point] = this->Roots[this->Roots[point]];
    }
  return components;
}

void Nodes::Join(wc_index last, wc_index point) {
  if (!this->AnyJoined()) {
    this->Firsts.resize(this->Count);
    std::iota(this->Firsts.begin(), this->Firsts.end(), 0);
    this->Nexts.assign(this->Count, WC_NONE);
  }
  this->Firsts[point] = this->Firsts[last];
  this->Nexts[last] = point;
}

// Node ids mostly ascend at first. Those points are distinct, and are found without the table.
void Nodes::JoinCoincident() {
  const Ids &ids = this->NodeIds;
  const auto ascending = std::adjacent_find(ids.begin(), ids.end(), std::greater_equal<>());
  const auto distinct = static_cast<wc_index>(ascending - ids.begin());
  std::size_t size = 2;
  while (size < 2 * static_cast<std::size_t>(this->Count - distinct))
    size *= 2;
  Buffer<wc_index> lastCopies(size, WC_NONE);
  for (wc_index point = distinct; point < this->Count; point++) {
    if (!this->IsUsed(point))
      continue;
    const PointKey key = this->Key(point);
    // NaN equals nothing, and would fill one long run of slots. The core refuses it.
    if (!(key == this->Key(point)))
      continue;
    std::size_t slot = Hash(key) & (size - 1);
    while (lastCopies[slot] != WC_NONE && !(this->Key(lastCopies[slot]) == key))
      slot = (slot + 1) & (size - 1);
    const wc_index last = std::exchange(lastCopies[slot], point);
    const auto early =
        static_cast<wc_index>(std::lower_bound(ids.begin(), ascending, key.id) - ids.begin());
    if (last != WC_NONE)
      this->Join(last, point);
    else if (early < distinct && this->IsUsed(early) && this->Key(early) == key)
      this->Join(early, point);
  }
}

void Nodes::Separate(const std::vector<wc_index> &copies) {
  for (const wc_index point : copies) {
    this->Firsts[point] = point;
    this->Nexts[point] = WC_NONE;
  }
  this->OnCracks += static_cast<vtkIdType>(copies.size());
}

void Nodes::SeparateCracks(const Leaves &leaves) {
  const Numbering numbers(leaves, vtkDataObject::POINT);
  std::vector<bool> isSoup;
  for (const Leaf &leaf : leaves)
    isSoup.push_back(IsSoup(leaf.data));

  std::vector<bool> touches(this->Count);
  std::vector<wc_index> copies;
  std::vector<wc_index> roots;
  for (wc_index node = 0; node < this->Count; node++) {
    if (this->Firsts[node] != node || this->Nexts[node] == WC_NONE)
      continue;
    copies.clear();
    roots.clear();
    for (wc_index point = node; point != WC_NONE; point = this->Nexts[point]) {
      copies.push_back(point);
      if (!isSoup[numbers.LeafOf(point)])
        roots.push_back(this->Roots[point]);
    }
    std::sort(roots.begin(), roots.end());
    if (std::adjacent_find(roots.begin(), roots.end()) != roots.end()) {
      this->Separate(copies);
      continue;
    }
    for (std::size_t i = 1; i < roots.size(); i++)
      if (numbers.LeafOf(roots[i - 1]) == numbers.LeafOf(roots[i]))
        touches[roots[i - 1]] = touches[roots[i]] = true;
  }
  if (std::find(touches.begin(), touches.end(), true) == touches.end())
    return;
  this->Bodies.assign(this->Count, 0);
  for (wc_index point = 0; point < this->Count; point++)
    if (this->IsUsed(point) && touches[this->Roots[point]])
      this->Bodies[point] = this->Roots[point] + 1;
}

} // namespace wc_vtk
