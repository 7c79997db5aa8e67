#include "convert/high_order.h"

#include <algorithm>

namespace wc_vtk {

HighOrder::HighOrder(const Mesh &mesh) {
  const auto isNode = [](const auto &attached) { return attached.highOrderType != VTK_EMPTY_CELL; };
  if (std::none_of(mesh.elements.attached.begin(), mesh.elements.attached.end(), isNode))
    return;
  for (int dimension = 1; dimension <= 3; dimension++)
    for (const vtkIdType cell : mesh.elements.cells[dimension])
      this->AddElement(mesh, dimension, cell);
}

void HighOrder::AddElement(const Mesh &mesh, int dimension, vtkIdType cell) {
  const auto [data, index] = mesh.Locate(cell);
  this->LayoutOf[dimension].push_back(WC_NONE);
  if (!IsHighOrderSimplex(data->GetCellType(index)))
    return;
  data->GetCell(index, this->Cell);
  const vtkIdType first = mesh.points.First(mesh.cells.LeafOf(cell));
  for (int i = dimension + 1; i < this->Cell->GetNumberOfPoints(); i++)
    this->OtherNodes[dimension].push_back(mesh.GetNodes().Of(first + this->Cell->GetPointId(i)));
  if (this->Cell->GetNumberOfPoints() > dimension + 1) // a Lagrange cell may be of first order
    this->LayoutOf[dimension].back() = this->LayoutOfCell(dimension);
}

std::int32_t HighOrder::LayoutOfCell(int dimension) {
  const vtkIdType count = this->Cell->GetNumberOfPoints();
  const auto [entry, isNew] =
      this->ByType.try_emplace({this->Cell->GetCellType(), count}, this->Layouts.size());
  if (!isNew)
    return entry->second;
  std::vector<double> &places = this->Places.emplace_back();
  for (vtkIdType i = dimension + 1; i < count; i++) {
    const double *at = this->Cell->GetParametricCoords() + 3 * i;
    places.insert(places.end(), {1 - at[0] - at[1] - at[2], at[0], at[1], at[2]});
  }
  this->Layouts.push_back({dimension, static_cast<int>(count) - dimension - 1, places.data()});
  return entry->second;
}

void HighOrder::AttachTo(wc_mesh &mesh) const {
  mesh.layout_count = static_cast<int>(this->Layouts.size());
  mesh.layouts = this->Layouts.data();
  for (int dimension = 1; dimension <= 3; dimension++) {
    mesh.layout_of[dimension] = this->LayoutOf[dimension].data();
    mesh.nodes[dimension] = this->OtherNodes[dimension].data();
  }
}

} // namespace wc_vtk
