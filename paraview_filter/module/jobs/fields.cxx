#include "jobs/fields.h"

#include "data/failure.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <limits>

namespace wc_vtk {
namespace {

constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();
constexpr const char *cornersName = "HOverRCorners";
constexpr std::array<const char *, 4> pointNames = {"MinHOverR", "Lonely", "DualMeasure",
                                                    "NegativeCouplings"};

// Gives each leaf its stretch of an array that runs through all leaves.
void Distribute(vtkDataArray *whole, const Leaves &leaves, int attributeType) {
  vtkIdType first = 0;
  for (const Leaf &leaf : leaves) {
    const vtkIdType count = leaf.data->GetNumberOfElements(attributeType);
    vtkSmartPointer<vtkDataArray> part = whole;
    if (count != whole->GetNumberOfTuples()) {
      part = vtk::TakeSmartPointer(whole->NewInstance());
      part->SetName(whole->GetName());
      part->SetNumberOfComponents(whole->GetNumberOfComponents());
      SetTupleCount(part, count);
      part->InsertTuples(0, count, first, whole);
    }
    leaf.data->GetAttributes(attributeType)->AddArray(part);
    first += count;
  }
}

class CellFields {
public:
  CellFields(vtkIdType count, int corners)
      : HOverR(NewArray<vtkDoubleArray>("HOverR", count)),
        Corners(NewArray<vtkDoubleArray>(cornersName, count, corners)),
        MaxAngle(NewArray<vtkDoubleArray>("MaxAngle", count)),
        MinAngle(NewArray<vtkDoubleArray>("MinAngle", count)),
        Center(NewArray<vtkDoubleArray>("Circumcenter", count, 3)),
        Radius(NewArray<vtkDoubleArray>("Circumradius", count)),
        Energy(NewArray<vtkDoubleArray>("Energy", count)),
        Centered(NewArray<vtkUnsignedCharArray>("WellCentered", count)),
        Complete(NewArray<vtkUnsignedCharArray>("CompletelyWellCentered", count)) {}

  // Has the core write from cell `first` on.
  void Bind(vtkIdType first, wc_fields &fields) const {
    fields.h_over_r = this->HOverR->GetPointer(first);
    fields.h_over_r_corners = this->Corners->GetPointer(first * Width(this->Corners));
    fields.max_angle = this->MaxAngle->GetPointer(first);
    fields.min_angle = this->MinAngle->GetPointer(first);
    fields.circumcenter = this->Center->GetPointer(3 * first);
    fields.circumradius = this->Radius->GetPointer(first);
    fields.energy = this->Energy->GetPointer(first);
    fields.well_centered = this->Centered->GetPointer(first);
    fields.completely_well_centered = this->Complete->GetPointer(first);
  }

  // The values of cells that are not measured. Only a cell that fails has a 0.
  void Clear(vtkIdType begin, vtkIdType end) const {
    for (vtkDoubleArray *array : this->Reals())
      std::fill_n(array->GetPointer(begin * Width(array)), (end - begin) * Width(array),
                  notANumber);
    for (vtkUnsignedCharArray *array : {this->Centered.Get(), this->Complete.Get()})
      std::fill_n(array->GetPointer(begin), end - begin, 1);
  }

  // The summary does not count a triangle beside tetrahedra, so a threshold must not show it.
  void Excuse(vtkIdType cell) const {
    this->Centered->SetValue(cell, 1);
    this->Complete->SetValue(cell, 1);
  }

  // A strip takes the values of its worst triangle, but the extreme angles and the energy of all.
  void Take(vtkIdType cell, const CellFields &from, vtkIdType element, bool isFirst) const {
    double least = from.MinAngle->GetValue(element);
    double most = from.MaxAngle->GetValue(element);
    double energy = from.Energy->GetValue(element);
    if (!isFirst) {
      least = std::min(least, this->MinAngle->GetValue(cell));
      most = std::max(most, this->MaxAngle->GetValue(cell));
      energy += this->Energy->GetValue(cell);
    }
    if (isFirst || from.HOverR->GetValue(element) < this->HOverR->GetValue(cell)) {
      const auto sources = from.Reals();
      const auto targets = this->Reals();
      for (std::size_t i = 0; i < sources.size(); i++)
        std::copy_n(sources[i]->GetPointer(element * Width(sources[i])), Width(sources[i]),
                    targets[i]->GetPointer(cell * Width(targets[i])));
      this->Centered->SetValue(cell, from.Centered->GetValue(element));
      this->Complete->SetValue(cell, from.Complete->GetValue(element));
    }
    this->MinAngle->SetValue(cell, least);
    this->MaxAngle->SetValue(cell, most);
    this->Energy->SetValue(cell, energy);
  }

  void AddTo(const Leaves &leaves) const {
    for (vtkDoubleArray *array : this->Reals())
      Distribute(array, leaves, vtkDataObject::CELL);
    Distribute(this->Centered, leaves, vtkDataObject::CELL);
    Distribute(this->Complete, leaves, vtkDataObject::CELL);
    for (const Leaf &leaf : leaves)
      leaf.data->GetCellData()->SetActiveScalars(this->HOverR->GetName());
  }

private:
  static int Width(vtkDoubleArray *array) { return array->GetNumberOfComponents(); }
  [[nodiscard]] std::array<vtkDoubleArray *, 7> Reals() const {
    return {this->HOverR, this->Corners, this->MaxAngle, this->MinAngle,
            this->Center, this->Radius,  this->Energy};
  }

  vtkSmartPointer<vtkDoubleArray> HOverR, Corners, MaxAngle, MinAngle, Center, Radius, Energy;
  vtkSmartPointer<vtkUnsignedCharArray> Centered, Complete;
};

// Measures the elements of one dimension apart, and deals the values out to their cells.
void MeasureScattered(const Mesh &mesh, int dimension, wc_fields fields, wc_summary *summary,
                      const CellFields &cells) {
  const Buffer<std::int64_t> &sources = mesh.elements.cells[dimension];
  const wc_index count = mesh.elements.Count(dimension);
  if (count == 0)
    return;
  const CellFields elements(count, dimension + 1);
  elements.Bind(0, fields);
  wc_mesh view = mesh.View();
  if (dimension == 2)
    view.element_count[3] = 0;
  CallCore(wc_measure, &view, &fields, summary);
  for (wc_index e = 0; e < count; e++)
    cells.Take(sources[e], elements, e, e == 0 || sources[e - 1] != sources[e]);
}

void MeasureCells(const Mesh &mesh, int dimension, wc_fields fields, wc_summary *summary,
                  const CellFields &cells) {
  const Buffer<std::int64_t> &sources = mesh.elements.cells[dimension];
  const bool isOneRun =
      !sources.empty() && std::adjacent_find(sources.begin(), sources.end(), [](auto a, auto b) {
                            return b != a + 1;
                          }) == sources.end();
  if (!isOneRun) {
    cells.Clear(0, mesh.cells.Count());
    MeasureScattered(mesh, dimension, fields, summary, cells);
    return;
  }
  cells.Clear(0, sources.front());
  cells.Clear(sources.back() + 1, mesh.cells.Count());
  cells.Bind(sources.front(), fields);
  const wc_mesh view = mesh.View();
  CallCore(wc_measure, &view, &fields, summary);
}

} // namespace

void AddFields(const Mesh &mesh, int dimension, const wc_fields &settings, wc_summary *summary,
               const Leaves &leaves) {
  const vtkIdType count = mesh.points.Count();
  const auto least = NewArray<vtkDoubleArray>(pointNames[0], count);
  const auto lonely = NewArray<vtkUnsignedCharArray>(pointNames[1], count);
  const auto dual = NewArray<vtkDoubleArray>(pointNames[2], count);
  const auto negative = NewArray<vtkUnsignedCharArray>(pointNames[3], count);
  if (mesh.Dimension() < dimension) {
    negative->FillValue(0);
    least->FillValue(notANumber);
    lonely->FillValue(0);
    dual->FillValue(0);
  }
  wc_fields fields = settings;
  fields.min_h_over_r = least->GetPointer(0);
  fields.negative_couplings = negative->GetPointer(0);
  fields.lonely = lonely->GetPointer(0);
  fields.dual_measure = dual->GetPointer(0);

  const CellFields cells(mesh.cells.Count(), dimension + 1);
  MeasureCells(mesh, dimension, fields, summary, cells);
  if (dimension == 3) {
    fields = settings;
    fields.h_over_r_histogram = fields.angle_histogram = nullptr;
    MeasureScattered(mesh, 2, fields, nullptr, cells);
    for (const std::int64_t triangle : mesh.elements.cells[2])
      cells.Excuse(triangle);
  }
  cells.AddTo(leaves);

  const Nodes &nodes = mesh.GetNodes();
  for (vtkDataArray *array : std::array<vtkDataArray *, 4>{least, lonely, dual, negative}) {
    for (vtkIdType point = 0; nodes.AnyJoined() && point < count; point++)
      if (nodes.Of(point) != point)
        array->SetTuple(point, nodes.Of(point), array);
    Distribute(array, leaves, vtkDataObject::POINT);
  }
}

bool HasFields(const Leaf &leaf) {
  return leaf.data->GetCellData()->HasArray(cornersName) != 0;
}

void CopyPointFields(vtkPointSet *from, const Ids &places, vtkPointSet *to) {
  for (const char *name : pointNames) {
    vtkDataArray *source = from->GetPointData()->GetArray(name);
    vtkDataArray *target = to->GetPointData()->GetArray(name);
    for (vtkIdType i = 0; i < source->GetNumberOfTuples(); i++)
      target->SetTuple(places[i], i, source);
  }
}

} // namespace wc_vtk
