#include "convert/mesh.h"

#include "data/failure.h"
#include "data/hash.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVariant.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

namespace wc_vtk {
namespace {

vtkAbstractArray *ScalarArray(vtkFieldData *arrays, const std::string &name, const char *option) {
  vtkAbstractArray *array = name == "None" ? nullptr : arrays->GetAbstractArray(name.c_str());
  if (array && array->GetNumberOfComponents() != 1)
    throw Failure(std::string(option) + " \"" + name + "\" has " +
                  std::to_string(array->GetNumberOfComponents()) + " components, not 1");
  return array;
}

bool IsHidden(vtkUnsignedCharArray *ghosts, vtkIdType cell) {
  return ghosts && ghosts->GetValue(cell) & vtkDataSetAttributes::HIDDENCELL;
}

// Gives each block, body and value of the region array a label of its own, and another where
// hidden.
class Labeller {
public:
  void Enter(const Leaf &leaf, vtkAbstractArray *regions) {
    this->Regions = regions;
    this->Numbers = vtkDataArray::SafeDownCast(regions);
    this->Integers = vtkAOSDataArrayTemplate<int>::FastDownCast(regions);
    this->Block = leaf.block;
    this->Ghosts = leaf.data->GetCellGhostArray();
  }

  std::int32_t Label(vtkIdType cell, wc_index body) {
    const double value = this->Value(cell);
    const Key key = {this->Block, body, value, this->LostDigits(cell, value),
                     IsHidden(this->Ghosts, cell)};
    if (key != this->LastKey) {
      const auto next = static_cast<std::int32_t>(this->Labels.size());
      this->LastLabel = this->Labels.try_emplace(key, next).first->second;
      this->LastKey = key;
    }
    return this->LastLabel;
  }

private:
  using Key = std::tuple<int, wc_index, double, std::uint64_t, bool>;

  double Value(vtkIdType cell) {
    if (this->Integers)
      return this->Integers->GetValue(cell);
    if (this->Numbers) {
      const double value = this->Numbers->GetComponent(cell, 0);
      return std::isnan(value) ? std::numeric_limits<double>::infinity() : value;
    }
    if (!this->Regions)
      return 0;
    const std::string name = this->Regions->GetVariantValue(cell).ToString();
    return this->Names.try_emplace(name, this->Names.size()).first->second;
  }

  // Tells apart 64-bit integers that round to one double.
  [[nodiscard]] std::uint64_t LostDigits(vtkIdType cell, double value) const {
    if (std::abs(value) < 0x1p53)
      return 0;
    const vtkVariant exact = this->Regions->GetVariantValue(cell);
    return exact.IsFloat() || exact.IsDouble() ? 0 : exact.ToTypeUInt64();
  }

  vtkAbstractArray *Regions = nullptr;
  vtkDataArray *Numbers = nullptr;
  vtkAOSDataArrayTemplate<int> *Integers = nullptr;
  vtkUnsignedCharArray *Ghosts = nullptr;
  int Block = 0;
  std::map<std::string, double> Names;
  std::map<Key, std::int32_t> Labels;
  Key LastKey = {-1, 0, 0, 0, false};
  std::int32_t LastLabel = 0;
};

bool HasRepeat(const wc_index *corners, int count) {
  for (int i = 1; i < count; i++)
    if (std::find(corners, corners + i, corners[i]) != corners + i)
      return true;
  return false;
}

template <class List> auto DataOrNull(const List &list) {
  return list.empty() ? nullptr : list.data();
}

} // namespace

vtkAbstractArray *RegionArrayOf(const Leaf &leaf, const std::string &name) {
  vtkCellData *arrays = leaf.data->GetCellData();
  if (name != "Automatic")
    return ScalarArray(arrays, name, "RegionArray");
  for (int i = 0; const char *usual = wc_region_array_name(i); i++) {
    vtkAbstractArray *array = arrays->GetAbstractArray(usual);
    if (array && array->GetNumberOfComponents() == 1)
      return array;
  }
  return nullptr;
}

vtkAbstractArray *FixedPointArrayOf(const Leaf &leaf, const std::string &name) {
  vtkAbstractArray *array = ScalarArray(leaf.data->GetPointData(), name, "FixedPointArray");
  if (array && !vtkDataArray::SafeDownCast(array))
    throw Failure("FixedPointArray \"" + name + "\" does not hold numbers");
  return array;
}

Mesh::Mesh(Leaves given, const Reading &reading)
    : leaves(std::move(given)), points(this->leaves, vtkDataObject::POINT),
      cells(this->leaves, vtkDataObject::CELL),
      elements(ReadElements(this->leaves, reading.threads)),
      CoordinateSystem(reading.coordinateSystem) {
  this->ReadPositions(reading.threads);
  this->Joined.emplace(this->leaves, this->Positions, this->elements, reading.joining,
                       reading.findCracks);
  for (int dimension = 0; dimension <= 3; dimension++)
    if (this->Joined->AnyJoined())
      this->JoinCorners(dimension);
  this->ReadLabels(reading.regionArray);
  this->ReadFlags(reading.fixedPointArray);
  this->FlagHiddenCells();
  if (reading.frozenPlaces)
    this->FreezeAt(*reading.frozenPlaces);
}

void Mesh::ReadPositions(int threads) {
  for (std::size_t leaf = 0; leaf < this->leaves.size(); leaf++) {
    const vtkIdType count = this->leaves[leaf].data->GetNumberOfPoints();
    if (count == 0)
      continue;
    vtkDataArray *given = this->leaves[leaf].data->GetPoints()->GetData();
    auto *doubles = vtkAOSDataArrayTemplate<double>::FastDownCast(given);
    if (doubles && count == this->points.Count()) {
      this->Positions = doubles->GetPointer(0);
      return;
    }
    this->OwnPositions.resize(3 * this->points.Count());
    this->Positions = this->OwnPositions.data();
    double *own = this->OwnPositions.data() + 3 * this->points.First(leaf);
    if (auto *floats = vtkAOSDataArrayTemplate<float>::FastDownCast(given)) {
      const float *values = floats->GetPointer(0);
#pragma omp parallel for num_threads(ThreadsFor(count, threads))
      for (vtkIdType i = 0; i < 3 * count; i++)
        own[i] = values[i];
    } else {
      for (vtkIdType point = 0; point < count; point++)
        given->GetTuple(point, own + 3 * point);
    }
  }
}

// A cell that joining would collapse stops being an element, and passes through like a quadrangle.
void Mesh::JoinCorners(int dimension) {
  const int size = dimension + 1;
  Buffer<wc_index> &corners = this->elements.corners[dimension];
  Buffer<std::int64_t> &sources = this->elements.cells[dimension];
  Buffer<wc_index> &unjoined = this->Unjoined[dimension];
  std::size_t kept = 0;
  for (std::size_t element = 0; element < sources.size(); element++) {
    const wc_index *given = &corners[size * element];
    std::array<wc_index, 4> nodes = {};
    std::transform(given, given + size, nodes.begin(),
                   [this](wc_index point) { return this->Joined->Of(point); });
    if (dimension >= 2 && HasRepeat(nodes.data(), size) && !HasRepeat(given, size)) {
      for (int i = 0; i < size; i++)
        this->elements.attached.push_back({given[i], given[0], VTK_EMPTY_CELL});
      continue;
    }
    unjoined.insert(unjoined.end(), given, given + size);
    std::copy_n(nodes.begin(), size, &corners[size * kept]);
    sources[kept++] = sources[element];
  }
  corners.resize(size * kept);
  sources.resize(kept);
}

void Mesh::ReadLabels(const std::string &name) {
  std::vector<vtkAbstractArray *> regions;
  bool differ = this->Joined->AnyBodies();
  for (const Leaf &leaf : this->leaves) {
    regions.push_back(RegionArrayOf(leaf, name));
    differ |= regions.back() || leaf.data->GetCellGhostArray() ||
              leaf.block != this->leaves.front().block;
  }
  Labeller labeller;
  for (int dimension = 0; differ && dimension <= 3; dimension++) {
    const Buffer<std::int64_t> &sources = this->elements.cells[dimension];
    this->Labels[dimension].resize(sources.size());
    wc_index element = 0;
    for (std::size_t leaf = 0; leaf < this->leaves.size(); leaf++) {
      labeller.Enter(this->leaves[leaf], regions[leaf]);
      const vtkIdType first = this->cells.First(leaf);
      const auto end =
          std::lower_bound(sources.begin(), sources.end(), this->cells.First(leaf + 1)) -
          sources.begin();
      for (; element < end; element++) {
        const wc_index body = this->Joined->AnyBodies()
                                  ? this->Joined->BodyOf(*this->InputCorners(dimension, element))
                                  : 0;
        this->Labels[dimension][element] = labeller.Label(sources[element] - first, body);
      }
    }
    this->NameLabels(dimension, regions);
  }
}

// The labels are our own numbers, so the report needs the user's values.
void Mesh::NameLabels(int dimension, const std::vector<vtkAbstractArray *> &regions) {
  const Buffer<std::int32_t> &labels = this->Labels[dimension];
  std::set<std::int32_t> named;
  for (std::size_t element = 0; element < labels.size(); element++) {
    const std::int32_t label = labels[element];
    if ((element > 0 && label == labels[element - 1]) || !named.insert(label).second)
      continue;
    const vtkIdType cell = this->elements.cells[dimension][element];
    const std::size_t leaf = this->cells.LeafOf(cell);
    std::string &name = this->NameTexts.emplace_back();
    if (vtkAbstractArray *array = regions[leaf])
      name = std::string(array->GetName() ? array->GetName() : "region") + " " +
             array->GetVariantValue(cell - this->cells.First(leaf)).ToString();
    else if (this->leaves.front().block != this->leaves.back().block)
      name = "block " + std::to_string(this->leaves[leaf].block);
    this->Names.push_back({dimension, label, name.c_str()});
  }
}

void Mesh::ReadFlags(const std::string &fixedPointArray) {
  for (const auto &attached : this->elements.attached)
    if (attached.highOrderType == VTK_EMPTY_CELL)
      this->Flag(attached.point, WC_POINT_FROZEN);
  for (std::size_t leaf = 0; leaf < this->leaves.size(); leaf++) {
    auto *fixed =
        vtkDataArray::SafeDownCast(FixedPointArrayOf(this->leaves[leaf], fixedPointArray));
    const vtkIdType count = fixed ? this->leaves[leaf].data->GetNumberOfPoints() : 0;
    for (vtkIdType point = 0; point < count; point++)
      if (fixed->GetComponent(point, 0) != 0)
        this->Flag(this->points.First(leaf) + point, WC_POINT_FIXED);
  }
}

void Mesh::FreezeAt(const Places &places) {
  for (vtkIdType point = 0; !places.empty() && point < this->points.Count(); point++) {
    const double *x = this->Positions + 3 * point;
    const std::array place = {static_cast<float>(x[0]), static_cast<float>(x[1]),
                              static_cast<float>(x[2])};
    if (std::binary_search(places.begin(), places.end(), place))
      this->Flag(point, WC_POINT_FROZEN);
  }
}

// Like ghosts, they are left out of the summary.
void Mesh::FlagHiddenCells() {
  const int top = this->Dimension();
  const auto hasGhosts = [](const Leaf &leaf) { return leaf.data->GetCellGhostArray(); };
  if (top == 0 || std::none_of(this->leaves.begin(), this->leaves.end(), hasGhosts))
    return;
  for (wc_index element = 0; element < this->elements.Count(top); element++)
    if (const auto [data, cell] = this->Locate(this->elements.cells[top][element]);
        IsHidden(data->GetCellGhostArray(), cell))
      this->FlagElement(top, element, WC_ELEMENT_GHOST);
}

int Mesh::Dimension() const {
  if (this->elements.Count(3) > 0)
    return 3;
  return this->elements.Count(2) > 0 ? 2 : 0;
}

wc_mesh Mesh::View() const {
  wc_mesh mesh = wc_default_mesh();
  mesh.point_count = static_cast<wc_index>(this->points.Count());
  mesh.points = this->Positions;
  mesh.coordinate_system = this->CoordinateSystem;
  mesh.point_flags = DataOrNull(this->PointFlags);
  mesh.name_count = static_cast<wc_index>(this->Names.size());
  mesh.names = this->Names.data();
  for (int dimension = 0; dimension <= 3; dimension++) {
    mesh.element_count[dimension] = this->elements.Count(dimension);
    mesh.corners[dimension] = this->elements.corners[dimension].data();
    mesh.element_ids[dimension] = this->elements.cells[dimension].data();
    mesh.labels[dimension] = DataOrNull(this->Labels[dimension]);
    mesh.element_flags[dimension] = DataOrNull(this->ElementFlags[dimension]);
  }
  return mesh;
}

std::pair<vtkPointSet *, vtkIdType> Mesh::Locate(vtkIdType cell) const {
  const std::size_t leaf = this->cells.LeafOf(cell);
  return {this->leaves[leaf].data, cell - this->cells.First(leaf)};
}

const wc_index *Mesh::InputCorners(int dimension, std::ptrdiff_t element) const {
  return this->Joined->AnyJoined() ? &this->Unjoined[dimension][(dimension + 1) * element]
                                   : this->elements.Corners(dimension, element);
}

void Mesh::Flag(vtkIdType point, unsigned flag) {
  this->PointFlags.resize(this->points.Count());
  this->PointFlags[this->Joined->Of(point)] |= flag;
}

void Mesh::FlagElement(int dimension, wc_index element, unsigned flag) {
  this->ElementFlags[dimension].resize(this->elements.Count(dimension));
  this->ElementFlags[dimension][element] |= flag;
}

std::uint64_t Mesh::Fingerprint() const {
  std::uint64_t hash = MixAll(this->CoordinateSystem, this->Positions, 3 * this->points.Count());
  hash = MixAll(MixAll(hash, this->PointFlags), this->elements.attached);
  for (int d = 0; d <= 3; d++) {
    hash = MixAll(MixAll(hash, this->elements.corners[d]), this->Unjoined[d]);
    hash = MixAll(MixAll(hash, this->elements.cells[d]), this->Labels[d]);
  }
  for (const std::string &name : this->NameTexts)
    hash = Mix(hash, std::hash<std::string>()(name));
  for (std::size_t leaf = 0; leaf < this->leaves.size(); leaf++) {
    vtkPointSet *data = this->leaves[leaf].data;
    hash = Mix(Mix(hash, data->GetDataObjectType()), data->GetNumberOfPoints());
    for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); cell++)
      hash = Mix(hash, data->GetCellType(cell));
  }
  return hash;
}

} // namespace wc_vtk
