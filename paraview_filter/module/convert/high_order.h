// The points that high-order cells have besides their corners, as the core reads them.
#pragma once

#include "convert/mesh.h"

#include <vtkGenericCell.h>
#include <vtkNew.h>

#include <map>

namespace wc_vtk {

class HighOrder {
public:
  explicit HighOrder(const Mesh &mesh);

  void AttachTo(wc_mesh &mesh) const;

private:
  void AddElement(const Mesh &mesh, int dimension, vtkIdType cell);
  std::int32_t LayoutOfCell(int dimension);

  vtkNew<vtkGenericCell> Cell;
  std::map<std::pair<int, vtkIdType>, std::int32_t> ByType; // and by number of points
  std::vector<std::vector<double>> Places;
  std::vector<wc_node_layout> Layouts;
  std::array<std::vector<std::int32_t>, 4> LayoutOf;
  std::array<std::vector<wc_index>, 4> OtherNodes;
};

} // namespace wc_vtk
