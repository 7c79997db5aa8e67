// test_faults [STRIDE]: fails each allocation of the module and the core in turn, or one in STRIDE.
// Under mpiexec the mesh is distributed, and the ranks take turns to fail.
#include "faults.h"

#include <vtkCircumcentricDual.h>
#include <vtkWellCentered.h>
#include <vtkWellCenteredQuality.h>

#include <vtkCallbackCommand.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkDummyController.h>
#include <vtkExecutive.h>
#include <vtkIdTypeArray.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#ifdef WC_MPI
#include <vtkMPIController.h>
#endif

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace {

using Data = vtkSmartPointer<vtkDataObject>;
using Filter = vtkSmartPointer<vtkWellCenteredAlgorithm>;
using Place = std::array<double, 3>;
using Cells = std::vector<std::vector<Place>>;

vtkMultiProcessController *Ranks() {
  return vtkMultiProcessController::GetGlobalController();
}

long MaxOverRanks(long ours) {
  long all = ours;
  if (Ranks()->GetNumberOfProcesses() > 1)
    Ranks()->AllReduce(&ours, &all, 1, vtkCommunicator::MAX_OP);
  return all;
}

// ---- Meshes

template <class Array, class ValueOf>
Array *AddArray(vtkDataSet *data, int attributeType, const char *name, ValueOf valueOf) {
  vtkNew<Array> array;
  array->SetName(name);
  for (vtkIdType i = 0; i < data->GetNumberOfElements(attributeType); i++)
    array->InsertNextValue(valueOf(i));
  data->GetAttributes(attributeType)->AddArray(array);
  return array;
}

// This rank's share of the cells, with arrays.
template <class Set> vtkSmartPointer<Set> Make(int type, const Cells &cells, bool isSoup = false) {
  auto data = vtkSmartPointer<Set>::New();
  vtkNew<vtkPoints> points;
  data->SetPoints(points);
  data->AllocateEstimate(1, 1);
  std::map<Place, vtkIdType> known;
  for (std::size_t i = 0; i < cells.size(); i++) {
    if (static_cast<int>(i * Ranks()->GetNumberOfProcesses() / cells.size()) !=
        Ranks()->GetLocalProcessId())
      continue;
    vtkNew<vtkIdList> ids;
    for (const Place &place : cells[i]) {
      if (isSoup || !known.count(place))
        known[place] = points->InsertNextPoint(place.data());
      ids->InsertNextId(known[place]);
    }
    data->InsertNextCell(type, ids);
  }
  AddArray<vtkDoubleArray>(data, vtkDataObject::POINT, "a name too long for a short string",
                           [&](vtkIdType point) { return data->GetPoint(point)[0]; });
  AddArray<vtkStringArray>(data, vtkDataObject::CELL, "Material",
                           [](vtkIdType) { return "a value too long for a short string"; });
  return data;
}

// Triangles around a point off the middle of a regular polygon. Quadratic ones end on its circle.
Cells Fan(bool isQuadratic) {
  const int count = 6;
  const auto rim = [](double step) {
    const double angle = 2 * M_PI * std::fmod(step, count) / count;
    return Place{std::cos(angle), std::sin(angle), 0};
  };
  const Place hub = {0.5, 0.1, 0};
  const auto spoke = [&](int step) {
    return Place{(hub[0] + rim(step)[0]) / 2, (hub[1] + rim(step)[1]) / 2, 0};
  };
  Cells cells;
  for (int i = 0; i < count; i++) {
    cells.push_back({hub, rim(i), rim(i + 1)});
    if (isQuadratic)
      cells.back().insert(cells.back().end(), {spoke(i), rim(i + 0.5), spoke(i + 1)});
  }
  return cells;
}

Data Quadratic() {
  return Make<vtkUnstructuredGrid>(VTK_QUADRATIC_TRIANGLE, Fan(true));
}

// A grid with global ids, and a soup of polydata that touches it.
Data TwoBlocks() {
  const auto grid = Make<vtkUnstructuredGrid>(VTK_TRIANGLE, Fan(false));
  grid->GetCellData()->SetGlobalIds(AddArray<vtkIdTypeArray>(grid, vtkDataObject::CELL, "id",
                                                             [](vtkIdType cell) { return cell; }));
  const std::vector<Place> first = Fan(false)[0];
  const Place far = {1.5, 0.9, 0};
  const Cells beside = {{first[2], first[1], far}, {far, first[1], {2, 0, 0}}};
  const auto blocks = vtkSmartPointer<vtkMultiBlockDataSet>::New();
  blocks->SetBlock(0, grid);
  blocks->SetBlock(1, Make<vtkPolyData>(VTK_TRIANGLE, beside, true));
  return blocks;
}

// An octahedron around a point off its middle. One cell is a ghost.
Data Tetrahedra() {
  Cells cells;
  for (const double x : {-1, 1})
    for (const double y : {-1, 1})
      for (const double z : {-1, 1}) {
        cells.push_back({{0.2, 0.1, 0.05}, {x, 0, 0}, {0, y, 0}, {0, 0, z}});
        if (x * y * z < 0)
          std::swap(cells.back()[1], cells.back()[2]);
      }
  cells.push_back({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}});
  const auto grid = Make<vtkUnstructuredGrid>(VTK_TETRA, cells);
  AddArray<vtkUnsignedCharArray>(
      grid, vtkDataObject::CELL, vtkDataSetAttributes::GhostArrayName(), [&](vtkIdType cell) {
        const bool isGhost = grid->GetPoint(grid->GetCell(cell)->GetPointId(0))[0] == 1;
        return isGhost ? vtkDataSetAttributes::DUPLICATECELL : 0;
      });
  return grid;
}

// ---- All that a dataset holds, as bytes

void Dump(vtkAbstractArray *array, std::string &bytes) {
  if (!array)
    return;
  bytes += array->GetName() ? array->GetName() : "";
  if (auto *texts = vtkStringArray::SafeDownCast(array)) {
    for (vtkIdType i = 0; i < texts->GetNumberOfValues(); i++)
      bytes += texts->GetValue(i);
  } else {
    bytes.append(static_cast<const char *>(array->GetVoidPointer(0)),
                 array->GetNumberOfValues() * array->GetDataTypeSize());
  }
}

void Dump(vtkDataObject *data, std::string &bytes) {
  for (const int type :
       {vtkDataObject::POINT, vtkDataObject::CELL, vtkDataObject::FIELD, vtkDataObject::ROW}) {
    vtkFieldData *arrays = data->GetAttributesAsFieldData(type);
    for (int i = 0; arrays && i < arrays->GetNumberOfArrays(); i++)
      Dump(arrays->GetAbstractArray(i), bytes);
  }
  if (auto *blocks = vtkMultiBlockDataSet::SafeDownCast(data))
    for (unsigned i = 0; i < blocks->GetNumberOfBlocks(); i++)
      Dump(blocks->GetBlock(i), bytes);
  auto *set = vtkPointSet::SafeDownCast(data);
  if (!set || set->GetNumberOfCells() == 0)
    return;
  Dump(set->GetPoints()->GetData(), bytes);
  auto *grid = vtkUnstructuredGrid::SafeDownCast(set);
  vtkCellArray *cells = grid ? grid->GetCells() : vtkPolyData::SafeDownCast(set)->GetPolys();
  Dump(cells->GetOffsetsArray(), bytes);
  Dump(cells->GetConnectivityArray(), bytes);
  if (grid)
    Dump(grid->GetCellTypesArray(), bytes);
}

std::string Contents(vtkDataObject *data) {
  std::string bytes;
  Dump(data, bytes);
  return bytes;
}

std::string Outputs(vtkAlgorithm *filter) {
  std::string bytes;
  for (int port = 0; port < filter->GetNumberOfOutputPorts(); port++)
    Dump(filter->GetOutputDataObject(port), bytes);
  return bytes;
}

// ---- Trials

struct Case {
  const char *name;
  std::function<Filter()> make;
  Data input;
  const char *result;     // part of what an undisturbed run gives
  bool isWarm = false;    // the filter has run on this input before
  bool isLasting = false; // memory stays short until the update is over
};

class Sweep {
public:
  explicit Sweep(const Case &given) : Given(given), Input(Contents(given.input)) {
    const Filter filter = this->NewFilter();
    filter->Update();
    this->Expected = Outputs(filter);
    this->Require(this->Expected.find(given.result) != std::string::npos, this->Expected.c_str());
  }

  void Run(int rank, long stride) {
    int trials = 0;
    for (this->From = 0;; trials++) {
      const long failed = this->TryWithoutLeak(rank);
      if (failed < 0)
        break;
      this->From = failed + stride;
    }
    this->Require(trials > 0, "no allocation was made to fail");
    if (rank == Ranks()->GetLocalProcessId())
      std::printf("%s: %d allocations failed on rank %d\n", this->Given.name, trials, rank);
  }

private:
  void Require(bool holds, const char *complaint) const {
    if (holds)
      return;
    std::fprintf(stderr, "%s, from allocation %ld: %s\n", this->Given.name, this->From, complaint);
    std::_Exit(EXIT_FAILURE);
  }

  [[nodiscard]] Filter NewFilter() const {
    Filter filter = this->Given.make();
    filter->SetInputDataObject(this->Given.input);
    vtkNew<vtkCallbackCommand> silence;
    filter->AddObserver(vtkCommand::ErrorEvent, silence);
    filter->AddObserver(vtkCommand::WarningEvent, silence);
    filter->GetExecutive()->AddObserver(vtkCommand::ErrorEvent, silence);
    return filter;
  }

  // Returns the number of the allocation that failed, or -1 if there are no more.
  [[nodiscard]] long Try(int rank) const {
    const Filter filter = this->NewFilter();
    if (this->Given.isWarm) {
      filter->Update();
      filter->Modified();
    }
    const bool isOurTurn = rank == Ranks()->GetLocalProcessId();
    faults::Start(isOurTurn ? this->From : VTK_LONG_MAX, this->Given.isLasting);
    filter->Update();
    const long failed = MaxOverRanks(faults::Stop());
    if (failed < 0)
      return failed;
    // Memory that runs out while another failure is logged does not displace its cause.
    if (this->Expected.rfind("Error", 0) == 0 && Outputs(filter) == this->Expected)
      return failed;
    for (int port = 0; port < filter->GetNumberOfOutputPorts(); port++)
      this->Require(Contents(filter->GetOutputDataObject(port)) == "Errorout of memory",
                    "an output is not empty but for the Error \"out of memory\"");
    this->Require(Contents(this->Given.input) == this->Input, "the input has changed");
    filter->Update();
    this->Require(Outputs(filter) == this->Expected, "the next update gives another result");
    return failed;
  }

  // VTK and MPI keep some blocks from their first use. A leak comes back every time.
  [[nodiscard]] long TryWithoutLeak(int rank) const {
    for (int attempt = 0;; attempt++) {
      const long before = faults::LiveBlocks();
      const long failed = this->Try(rank);
      if (MaxOverRanks(faults::LiveBlocks() - before) <= 0)
        return failed;
      this->Require(attempt < 3, "blocks have leaked");
    }
  }

  const Case &Given;
  const std::string Input;
  std::string Expected;
  long From = 0;
};

template <class Kind> Filter Plain() {
  return vtkSmartPointer<Kind>::New();
}

Filter Smoother(bool isStrict) {
  const auto filter = vtkSmartPointer<vtkWellCentered>::New();
  filter->KeepConnectivityOn();
  filter->KeepBoundaryOn();
  filter->SetPowers("2");
  filter->SetIterations(2);
  filter->SetStrict(isStrict);
  return filter;
}

std::vector<Case> Cases() {
  const auto optimizer = Plain<vtkWellCentered>;
  const auto quality = Plain<vtkWellCenteredQuality>;
  const auto dual = Plain<vtkCircumcentricDual>;
  const auto smoother = [] { return Smoother(false); };
  const auto strict = [] { return Smoother(true); };
  return {{"optimize two blocks", optimizer, TwoBlocks(), "Report"},
          {"optimize two blocks again", optimizer, TwoBlocks(), "Report", true},
          {"optimize quadratic triangles", optimizer, Quadratic(), "Report"},
          {"smooth tetrahedra", smoother, Tetrahedra(), "Report", false, true},
          {"fail Strict", strict, Tetrahedra(), "ErrorStrict"},
          {"measure two blocks", quality, TwoBlocks(), "HOverR"},
          {"measure quadratic triangles", quality, Quadratic(), "HOverR", false, true},
          {"measure tetrahedra", quality, Tetrahedra(), "HOverR"},
          {"dual of two blocks", dual, TwoBlocks(), "HodgeStar"},
          {"dual of quadratic triangles", dual, Quadratic(), "HodgeStar", false, true},
          {"dual of tetrahedra", dual, Tetrahedra(), "HodgeStar"}};
}

} // namespace

int main(int argc, char **argv) {
#ifdef WC_MPI
  vtkNew<vtkMPIController> controller;
#else
  vtkNew<vtkDummyController> controller;
#endif
  controller->Initialize(&argc, &argv);
  vtkMultiProcessController::SetGlobalController(controller);
  const long stride = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 1;
  for (const Case &each : Cases()) {
    Sweep sweep(each);
    for (int rank = 0; rank < controller->GetNumberOfProcesses(); rank++)
      sweep.Run(rank, stride);
  }
  controller->Finalize();
}
