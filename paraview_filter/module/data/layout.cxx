#include "data/layout.h"

#include "data/arrays.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace wc_vtk {
namespace {

// Polydata numbers its vertices first, then lines, polygons and strips.
int PolyDataSection(int type) {
  switch (type) {
  case VTK_VERTEX:
  case VTK_POLY_VERTEX: return 0;
  case VTK_LINE:
  case VTK_POLY_LINE: return 1;
  case VTK_TRIANGLE_STRIP: return 3;
  default: return 2;
  }
}

// For each leaf, its array that is `model` or has the same name and type; or null.
std::vector<vtkAbstractArray *> Counterparts(vtkAbstractArray *model, const Leaves &input,
                                             int attributeType) {
  std::vector<vtkAbstractArray *> found;
  for (const Leaf &leaf : input) {
    vtkFieldData *arrays = leaf.data->GetAttributes(attributeType);
    vtkAbstractArray *array = arrays->GetAbstractArray(model->GetName());
    for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
      if (arrays->GetAbstractArray(i) == model)
        array = model;
    const bool alike = array && array->GetDataType() == model->GetDataType() &&
                       array->GetNumberOfComponents() == model->GetNumberOfComponents();
    found.push_back(alike ? array : nullptr);
  }
  return found;
}

// Null unless the array holds plain numbers, tuple after tuple.
char *BytesOf(vtkAbstractArray *array) {
  const bool isPlain = vtkDataArray::SafeDownCast(array) && array->GetDataType() != VTK_BIT &&
                       array->HasStandardMemoryLayout();
  return isPlain ? static_cast<char *>(array->GetVoidPointer(0)) : nullptr;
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

vtkIdType LayoutBuilder::AddPoint(const double *position, vtkIdType nearest, vtkIdType identity,
                                  const std::vector<Weight> &weights) {
  this->Positions.push_back({position[0], position[1], position[2]});
  this->Origins.push_back({nearest, identity, this->Weights.size(), weights.size()});
  this->Weights.insert(this->Weights.end(), weights.begin(), weights.end());
  return static_cast<vtkIdType>(this->Origins.size()) - 1;
}

void LayoutBuilder::AddCell(int type, const Ids &points, vtkIdType source, vtkIdType order) {
  this->Cells.push_back({type, source, order, this->Connectivity.size(), points.size()});
  this->Connectivity.insert(this->Connectivity.end(), points.begin(), points.end());
}

int LayoutBuilder::ReadCell(vtkPointSet *data, vtkIdType cell) {
  const int type = data->GetCellType(cell);
  if (type == VTK_POLYHEDRON)
    vtkUnstructuredGrid::SafeDownCast(data)->GetFaceStream(cell, this->List);
  else
    data->GetCellPoints(cell, this->List);
  this->Stream.assign(this->List->begin(), this->List->end());
  return type;
}

// Returns the final index of each point.
Ids LayoutBuilder::FinishPoints(Layout &layout) {
  const auto count = static_cast<vtkIdType>(this->Origins.size());
  Ids sorted(count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::stable_sort(sorted.begin(), sorted.end(), [this](vtkIdType a, vtkIdType b) {
    return this->Origins[a].identity < this->Origins[b].identity;
  });
  Ids indices(count);
  const auto positions = NewArray<vtkDoubleArray>("Points", count, 3);
  for (vtkIdType i = 0; i < count; i++) {
    indices[sorted[i]] = i;
    positions->SetTypedTuple(i, this->Positions[sorted[i]].data());
    layout.points.push_back(this->Origins[sorted[i]]);
  }
  vtkNew<vtkPoints> points;
  points->SetData(positions);
  layout.shape->SetPoints(points);
  layout.weights = std::move(this->Weights);
  return indices;
}

Layout LayoutBuilder::Finish(vtkPointSet *model) {
  Layout layout;
  layout.shape = vtk::TakeSmartPointer(model->NewInstance());
  const Ids indices = this->FinishPoints(layout);

  auto *grid = vtkUnstructuredGrid::SafeDownCast(layout.shape);
  auto *surface = vtkPolyData::SafeDownCast(layout.shape);
  const auto key = [surface](const Cell &cell) {
    return std::make_pair(surface ? PolyDataSection(cell.type) : 0, cell.order);
  };
  const auto isBefore = [&key](const Cell &a, const Cell &b) { return key(a) < key(b); };
  if (!std::is_sorted(this->Cells.begin(), this->Cells.end(), isBefore))
    std::stable_sort(this->Cells.begin(), this->Cells.end(), isBefore);
  if (grid)
    grid->AllocateExact(static_cast<vtkIdType>(this->Cells.size()),
                        static_cast<vtkIdType>(this->Connectivity.size()));
  else
    surface->AllocateEstimate(1, 3);
  for (const Cell &cell : this->Cells) {
    vtkIdType *stream = this->Connectivity.data() + cell.first;
    ForEachPoint(cell.type, stream, cell.size, [&](vtkIdType &point) { point = indices[point]; });
    this->List->SetNumberOfIds(static_cast<vtkIdType>(cell.size));
    std::copy_n(stream, cell.size, this->List->begin());
    if (grid)
      grid->InsertNextCell(cell.type, this->List);
    else
      surface->InsertNextCell(cell.type, this->List);
    layout.cells.push_back(cell.source);
  }
  return layout;
}

vtkSmartPointer<vtkAbstractArray> Gather(vtkAbstractArray *model, const Leaves &input,
                                         int attributeType, const Ids &sources) {
  const auto count = static_cast<vtkIdType>(sources.size());
  auto array = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(model->GetDataType()));
  array->SetName(model->GetName());
  array->SetNumberOfComponents(model->GetNumberOfComponents());
  array->CopyComponentNames(model);
  if (!array->SetNumberOfValues(count * model->GetNumberOfComponents()))
    throw std::bad_alloc();
  if (auto *numbers = vtkDataArray::SafeDownCast(array))
    numbers->Fill(0);

  const Numbering numbering(input, attributeType);
  const auto arrays = Counterparts(model, input, attributeType);
  std::vector<char *> blocks(arrays.size());
  std::transform(arrays.begin(), arrays.end(), blocks.begin(), BytesOf);
  char *bytes = BytesOf(array);
  const vtkIdType size = model->GetNumberOfComponents() * model->GetDataTypeSize();
  for (vtkIdType i = 0; i < count; i++) {
    const std::size_t leaf = numbering.LeafOf(sources[i]);
    const vtkIdType tuple = sources[i] - numbering.First(leaf);
    if (blocks[leaf])
      std::copy_n(blocks[leaf] + size * tuple, size, bytes + size * i);
    else if (arrays[leaf])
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

vtkSmartPointer<vtkPointSet> Subset(const Leaves &input, const Ids &cells, std::size_t model,
                                    vtkPointSet *type, const PointJoiner &join) {
  const Numbering pointNumbers(input, vtkDataObject::POINT);
  const Numbering cellNumbers(input, vtkDataObject::CELL);
  LayoutBuilder builder;
  Ids addedAs(pointNumbers.Count(), -1);
  std::unordered_map<vtkIdType, vtkIdType> firstJoined;
  vtkIdType order = 0;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = cellNumbers.LeafOf(cell);
    const vtkIdType first = pointNumbers.First(leaf);
    vtkPointSet *data = input[leaf].data;
    builder.CopyCell(data, cell - cellNumbers.First(leaf), cell, order++, [&](vtkIdType index) {
      CheckPointIndex(cell, index, pointNumbers.First(leaf + 1) - first);
      const vtkIdType point = first + index;
      if (addedAs[point] >= 0)
        return addedAs[point];
      const vtkIdType key = join ? join(point) : point;
      const vtkIdType twin = join ? firstJoined.try_emplace(key, point).first->second : point;
      return addedAs[point] = twin == point ? builder.AddPoint(data->GetPoint(index), point, key)
                                            : addedAs[twin];
    });
  }
  return Fill(builder.Finish(type), input, model);
}

Ids OwnCells(vtkPointSet *data) {
  vtkUnsignedCharArray *ghosts = data->GetCellGhostArray();
  Ids own;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); cell++)
    if (!ghosts || !(ghosts->GetValue(cell) & vtkDataSetAttributes::DUPLICATECELL))
      own.push_back(cell);
  return own;
}

Leaves WithoutGhostCells(const Leaves &leaves) {
  Leaves stripped = ShallowCopies(leaves);
  for (Leaf &leaf : stripped)
    if (leaf.data->HasAnyGhostCells())
      leaf.data = Subset({leaf}, OwnCells(leaf.data), 0, leaf.data);
  return stripped;
}

} // namespace wc_vtk
