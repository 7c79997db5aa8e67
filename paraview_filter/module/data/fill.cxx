#include "data/fill.h"

#include "data/arrays.h"

#include <vtkDataArray.h>
#include <vtkDataSetAttributes.h>

#include <algorithm>
#include <cstring>

namespace wc_vtk {
namespace {

// For each leaf, its array that is `model` or has its name and kind of values; or null.
std::vector<vtkAbstractArray *> Counterparts(vtkAbstractArray *model, const Leaves &input,
                                             int attributeType) {
  std::vector<vtkAbstractArray *> found;
  for (const Leaf &leaf : input) {
    vtkFieldData *arrays = leaf.data->GetAttributes(attributeType);
    vtkAbstractArray *array = arrays->GetAbstractArray(model->GetName());
    for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
      if (arrays->GetAbstractArray(i) == model)
        array = model;
    const bool alike = array && array->GetNumberOfComponents() == model->GetNumberOfComponents() &&
                       (array->GetDataType() == model->GetDataType() ||
                        (array->IsNumeric() && model->IsNumeric()));
    found.push_back(alike ? array : nullptr);
  }
  return found;
}

char *BytesOf(vtkAbstractArray *array) {
  return array && HoldsPlainNumbers(array) ? static_cast<char *>(array->GetVoidPointer(0))
                                           : nullptr;
}

// Copies of a constant size need no call.
void CopyTuple(const char *from, std::size_t size, char *to) {
  if (size == sizeof(double))
    std::memcpy(to, from, sizeof(double));
  else if (size == sizeof(float))
    std::memcpy(to, from, sizeof(float));
  else
    std::memcpy(to, from, size);
}

void Interpolate(vtkAbstractArray *model, const Layout &layout, const Leaves &input,
                 vtkDataArray *array) {
  const Numbering numbers(input, vtkDataObject::POINT);
  const auto sources = Counterparts(model, input, vtkDataObject::POINT);
  for (vtkIdType point = 0; point < array->GetNumberOfTuples(); point++) {
    const PointOrigin &origin = layout.points[point];
    if (origin.weightCount == 0)
      continue;
    const Weight *weights = &layout.weights[origin.firstWeight];
    const std::size_t leaf = numbers.LeafOf(weights->point);
    auto *source = vtkDataArray::SafeDownCast(sources[leaf]);
    for (int c = 0; source && c < array->GetNumberOfComponents(); c++) {
      double sum = 0;
      for (const Weight *w = weights; w < weights + origin.weightCount; w++)
        sum += w->weight * source->GetComponent(w->point - numbers.First(leaf), c);
      array->SetComponent(point, c, sum);
    }
  }
}

void CarryArrays(const Leaves &input, std::size_t model, int attributeType, const Ids &sources,
                 const Layout &layout, vtkPointSet *output) {
  vtkDataSetAttributes *from = input[model].data->GetAttributes(attributeType);
  vtkDataSetAttributes *to = output->GetAttributes(attributeType);
  std::array<int, vtkDataSetAttributes::NUM_ATTRIBUTES> roles = {};
  from->GetAttributeIndices(roles.data());
  for (int i = 0; i < from->GetNumberOfArrays(); i++) {
    vtkAbstractArray *given = from->GetAbstractArray(i);
    const auto array = Gather(given, input, attributeType, sources);
    const bool isReal = given->GetDataType() == VTK_FLOAT || given->GetDataType() == VTK_DOUBLE;
    const bool isId = i == roles[vtkDataSetAttributes::GLOBALIDS] ||
                      i == roles[vtkDataSetAttributes::PEDIGREEIDS];
    if (attributeType == vtkDataObject::POINT && isReal && !isId)
      Interpolate(given, layout, input, vtkDataArray::SafeDownCast(array));
    const int index = to->AddArray(array);
    for (int role = 0; role < vtkDataSetAttributes::NUM_ATTRIBUTES; role++)
      if (roles[role] == i)
        to->SetActiveAttribute(index, role);
  }
}

} // namespace

vtkSmartPointer<vtkAbstractArray> Gather(vtkAbstractArray *model, const Leaves &input,
                                         int attributeType, const Ids &sources) {
  const auto count = static_cast<vtkIdType>(sources.size());
  const int type = model->GetDataType();
  auto array = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(type));
  array->SetName(model->GetName());
  array->SetNumberOfComponents(model->GetNumberOfComponents());
  array->CopyComponentNames(model);
  if (model->HasInformation())
    array->CopyInformation(model->GetInformation());
  SetTupleCount(array, count);
  auto *numbers = vtkDataArray::SafeDownCast(array);
  if (numbers) {
    numbers->Fill(0);
    numbers->SetLookupTable(vtkDataArray::SafeDownCast(model)->GetLookupTable());
  }

  const Numbering numbering(input, attributeType);
  const auto arrays = Counterparts(model, input, attributeType);
  std::vector<char *> blocks(arrays.size());
  std::transform(arrays.begin(), arrays.end(), blocks.begin(), BytesOf);
  std::vector<int> types(arrays.size());
  std::transform(arrays.begin(), arrays.end(), types.begin(),
                 [](vtkAbstractArray *given) { return given ? given->GetDataType() : VTK_VOID; });
  char *bytes = BytesOf(array);
  const vtkIdType size = model->GetNumberOfComponents() * model->GetDataTypeSize();
  for (vtkIdType i = 0; i < count; i++) {
    const std::size_t leaf = numbering.LeafOf(sources[i]);
    const vtkIdType tuple = sources[i] - numbering.First(leaf);
    if (!arrays[leaf])
      continue;
    if (types[leaf] != type)
      numbers->SetTuple(i, vtkDataArray::SafeDownCast(arrays[leaf])->GetTuple(tuple));
    else if (blocks[leaf])
      CopyTuple(blocks[leaf] + size * tuple, size, bytes + size * i);
    else
      array->SetTuple(i, tuple, arrays[leaf]);
  }
  return array;
}

vtkSmartPointer<vtkPointSet> Fill(const Layout &layout, const Leaves &input, std::size_t model) {
  auto output = vtk::TakeSmartPointer(layout.shape->NewInstance());
  output->CopyStructure(layout.shape);
  Ids nearest;
  nearest.reserve(layout.points.size());
  for (const PointOrigin &origin : layout.points)
    nearest.push_back(origin.nearest);
  CarryArrays(input, model, vtkDataObject::POINT, nearest, layout, output);
  CarryArrays(input, model, vtkDataObject::CELL, layout.cells, layout, output);
  return output;
}

Leaves FillAll(const std::vector<Layout> &layouts, const Leaves &input) {
  Leaves output = ShallowCopies(input);
  for (std::size_t i = 0; i < layouts.size(); i++)
    output[i].data = Fill(layouts[i], input, i);
  return output;
}

} // namespace wc_vtk
