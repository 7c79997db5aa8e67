#include "convert/densities.h"

#include "data/failure.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>

namespace wc_vtk {
namespace {

vtkDataArray *Numbers(const Leaf &leaf, const std::string &name) {
  return leaf.data->GetCellData()->GetArray(name.c_str());
}

// Returns the array's number of components, or 0 if no leaf has it.
int MakeReal(const std::string &name, const Leaves &leaves) {
  int width = 0;
  for (const Leaf &leaf : leaves) {
    vtkDataArray *array = Numbers(leaf, name);
    if (!array)
      continue;
    if (width != 0 && width != array->GetNumberOfComponents())
      throw Failure("Conserve: the blocks differ in the components of \"" + name + "\"");
    width = array->GetNumberOfComponents();
    if (array->GetDataType() != VTK_FLOAT && array->GetDataType() != VTK_DOUBLE) {
      const auto real = NewArray<vtkDoubleArray>(name.c_str(), array->GetNumberOfTuples(), width);
      real->DeepCopy(array);
      leaf.data->GetCellData()->AddArray(real);
    }
  }
  return width;
}

} // namespace

Overlaps FindOverlaps(int type, const wc_mesh &mesh, const wc_layers *layers,
                      const std::int64_t *cells, const wc_result &result,
                      const wc_layered_result *layered, int threads) {
  const bool isPrism = type == WC_PRISM;
  const wc_index *source = isPrism ? layered->prism_source : result.element_source[type];
  wc_transfer *made = nullptr;
  CallCore(wc_transfer_create, type, &mesh, layers, result.mesh,
           layered ? &layered->layers : nullptr, source, threads, &made);
  Overlaps overlaps = {{made, wc_transfer_free}, {}, {}};
  overlaps.before.assign(cells,
                         cells + (isPrism ? layers->prisms.count : mesh.element_count[type]));
  const wc_index count = isPrism ? layered->layers.prisms.count : result.mesh->element_count[type];
  for (wc_index element = 0; element < count; element++)
    overlaps.sources.push_back(cells[source[element]]);
  return overlaps;
}

vtkAbstractArray *DensityOf(const Leaf &leaf, const std::string &name) {
  return Numbers(leaf, name);
}

void Conserve(const std::string &name, const std::vector<Overlaps> &overlaps,
              const std::vector<Layout> &layouts, const Leaves &input, const Leaves &output) {
  const int width = layouts.empty() ? 0 : MakeReal(name, output);
  if (width == 0)
    return;
  // The cells that come from one follow each other, in the order of their elements.
  const Numbering cells(input, vtkDataObject::CELL);
  Ids nextRow(cells.Count());
  for (const Layout &layout : layouts)
    for (auto row = static_cast<vtkIdType>(layout.cells.size()) - 1; row >= 0; row--)
      nextRow[layout.cells[row]] = row;
  for (const Overlaps &each : overlaps) {
    std::vector<double> before(width * each.before.size());
    std::vector<double> after(width * each.sources.size());
    for (std::size_t i = 0; i < each.before.size(); i++) {
      const std::size_t leaf = cells.LeafOf(each.before[i]);
      if (vtkDataArray *array = Numbers(input[leaf], name))
        array->GetTuple(each.before[i] - cells.First(leaf), &before[width * i]);
    }
    wc_transfer_apply(each.transfer.get(), width, before.data(), after.data());
    for (std::size_t i = 0; i < each.sources.size(); i++)
      if (vtkDataArray *array = Numbers(output[cells.LeafOf(each.sources[i])], name))
        array->SetTuple(nextRow[each.sources[i]]++, &after[width * i]);
  }
}

} // namespace wc_vtk
