#include "jobs/derived.h"

#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkMath.h>
#include <vtkPointData.h>
#include <vtkTriangle.h>

#include <algorithm>
#include <map>

namespace wc_vtk {
namespace {

constexpr const char *sideArray = "element_side";

using Facet = std::array<wc_index, 3>;

// Exodus's sides of a triangle and of a tetrahedron, in order, each facing out.
const std::array<std::vector<Facet>, 2> sidesOf = {
    std::vector<Facet>{{0, 1, 1}, {1, 2, 2}, {2, 0, 0}},
    std::vector<Facet>{{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}}};

// The same for the same corners in the same orientation.
Facet Rotated(Facet facet, int dimension) {
  if (dimension == 3)
    std::rotate(facet.begin(), std::min_element(facet.begin(), facet.end()), facet.end());
  return facet;
}

vtkDataArray *SidesOf(vtkPointSet *data) {
  vtkDataArray *sides = data->GetCellData()->GetArray(sideArray);
  return sides && sides->GetNumberOfComponents() == 2 ? sides : nullptr;
}

} // namespace

void RenewNormals(const Leaves &leaves) {
  vtkNew<vtkIdList> corners;
  std::array<double, 3> normal = {};
  std::array<double, 3> old = {};
  for (const Leaf &leaf : leaves) {
    vtkDataArray *atPoints = leaf.data->GetPointData()->GetNormals();
    for (vtkIdType point = 0; atPoints && point < atPoints->GetNumberOfTuples(); point++) {
      atPoints->GetTuple(point, normal.data());
      vtkMath::Normalize(normal.data());
      atPoints->SetTuple(point, normal.data());
    }
    vtkDataArray *atCells = leaf.data->GetCellData()->GetNormals();
    for (vtkIdType cell = 0; atCells && cell < atCells->GetNumberOfTuples(); cell++) {
      if (leaf.data->GetCellType(cell) != VTK_TRIANGLE)
        continue;
      leaf.data->GetCellPoints(cell, corners);
      vtkTriangle::ComputeNormal(leaf.data->GetPoints(), 3, corners->GetPointer(0), normal.data());
      atCells->GetTuple(cell, old.data());
      vtkMath::MultiplyScalar(normal.data(), vtkMath::Dot(normal.data(), old.data()) < 0 ? -1 : 1);
      atCells->SetTuple(cell, normal.data());
    }
  }
}

void RenewSideSets(const Leaves &leaves, const Reading &reading) {
  if (std::none_of(leaves.begin(), leaves.end(),
                   [](const Leaf &leaf) { return SidesOf(leaf.data); }))
    return;
  const Mesh mesh(leaves, reading);
  const int top = mesh.Dimension();
  // A side that faces the other way takes the cell behind it only if none is in front.
  std::multimap<Facet, std::pair<wc_index, bool>> wanted;
  for (wc_index side = 0; top > 0 && side < mesh.elements.Count(top - 1); side++) {
    const wc_index *v = mesh.elements.Corners(top - 1, side);
    wanted.insert({Rotated({v[0], v[1], v[top - 1]}, top), {side, true}});
    wanted.insert({Rotated({v[1], v[0], v[top == 3 ? 2 : 0]}, top), {side, false}});
  }
  std::vector<bool> isSettled(wanted.size());
  for (wc_index cell = 0; !wanted.empty() && cell < mesh.elements.Count(top); cell++) {
    const auto [block, inBlock] = mesh.Locate(mesh.elements.cells[top][cell]);
    vtkDataArray *ids = block->GetCellData()->GetGlobalIds();
    const wc_index *v = mesh.elements.Corners(top, cell);
    for (std::size_t number = 0; ids && number < sidesOf[top - 2].size(); number++) {
      const Facet &at = sidesOf[top - 2][number];
      const auto [first, end] = wanted.equal_range(Rotated({v[at[0]], v[at[1]], v[at[2]]}, top));
      for (auto found = first; found != end; ++found) {
        const auto [side, isInFront] = found->second;
        const auto [set, inSet] = mesh.Locate(mesh.elements.cells[top - 1][side]);
        if (!SidesOf(set) || isSettled[side])
          continue;
        SidesOf(set)->SetTuple2(inSet, ids->GetComponent(inBlock, 0),
                                static_cast<double>(number + 1));
        isSettled[side] = isInFront;
      }
    }
  }
}

} // namespace wc_vtk
