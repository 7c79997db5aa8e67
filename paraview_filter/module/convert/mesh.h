// The leaves of a filter's input as one wc_mesh.
#pragma once

#include "convert/nodes.h"

#include <deque>
#include <optional>
#include <string>

namespace wc_vtk {

// How to read the leaves. The same on every rank.
struct Reading {
  std::string regionArray; // "Automatic" looks for the usual names, and "None" uses none
  std::string fixedPointArray;
  Joining joining = Joining::Automatic;
  bool findCracks = false;
  int threads = 0;
  int coordinateSystem = WC_CARTESIAN;
  std::shared_ptr<const Places> frozenPlaces; // may be null
};

// Null if the leaf has none.
vtkAbstractArray *RegionArrayOf(const Leaf &leaf, const std::string &name);
vtkAbstractArray *FixedPointArrayOf(const Leaf &leaf, const std::string &name);

// The core sees every input point, but its elements use only nodes. The points of one leaf in
// double precision are not copied.
class Mesh {
public:
  Mesh(Leaves given, const Reading &reading);

  // 2 or 3, or 0 if there are no triangles or tetrahedra.
  [[nodiscard]] int Dimension() const;
  [[nodiscard]] wc_mesh View() const;
  [[nodiscard]] const double *Position(vtkIdType point) const {
    return this->Positions + 3 * point;
  }
  [[nodiscard]] const Nodes &GetNodes() const { return *this->Joined; }

  // The dataset of a cell, and the cell's index in it.
  [[nodiscard]] std::pair<vtkPointSet *, vtkIdType> Locate(vtkIdType cell) const;

  // The input points at an element's corners, before they were joined into nodes.
  [[nodiscard]] const wc_index *InputCorners(int dimension, std::ptrdiff_t element) const;

  void Flag(vtkIdType point, unsigned flag);
  void FlagElement(int dimension, wc_index element, unsigned flag);

  // Equal for two meshes whose optimized layouts are equal.
  [[nodiscard]] std::uint64_t Fingerprint() const;

  const Leaves leaves;
  const Numbering points, cells;
  Elements elements;

private:
  void ReadPositions(int threads);
  void JoinCorners(int dimension);
  void ReadLabels(const std::string &name);
  void NameLabels(int dimension, const std::vector<vtkAbstractArray *> &regions);
  void FreezeAt(const Places &places);
  void FlagHiddenCells();
  void ReadFlags(const std::string &fixedPointArray);

  const double *Positions = nullptr;
  Buffer<double> OwnPositions;
  std::optional<Nodes> Joined;
  std::array<Buffer<wc_index>, 4> Unjoined;
  std::array<Buffer<std::int32_t>, 4> Labels;
  std::deque<std::string> NameTexts; // which never moves them
  std::vector<wc_label_name> Names;
  std::array<std::vector<std::uint8_t>, 4> ElementFlags;
  std::vector<std::uint8_t> PointFlags;
  int CoordinateSystem;
};

} // namespace wc_vtk
