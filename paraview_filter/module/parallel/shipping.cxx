#include "parallel/shipping.h"

#include "data/arrays.h"
#include "data/layout.h"
#include "data/versions.h"

#include <vtkCellData.h>
#include <vtkIdTypeArray.h>
#include <vtkObjectFactory.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPointData.h>
#include <vtkRedistributeDataSetFilter.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <numeric>
#include <string>

namespace wc_vtk {
namespace {

// VTK's redistribution, with parcels that are already made up in place of its cuts through space.
class Courier : public vtkRedistributeDataSetFilter {
public:
  static Courier *New();
  vtkTypeMacro(Courier, vtkRedistributeDataSetFilter);

  // Partition r of `parcels` goes to rank r. Returns null if nothing arrived.
  vtkSmartPointer<vtkPointSet> Deliver(const Team &team, vtkPartitionedDataSet *parcels) {
    this->Parcels = parcels;
    this->SetController(team.Controller());
    this->SetPreservePartitionsInOutput(true);
    this->SetGenerateGlobalCellIds(false);
    this->SetUseExplicitCuts(true);
    this->SetExpandExplicitCuts(false);
    for (int rank = 0; rank < team.Size(); rank++)
      this->AddExplicitCut(vtkBoundingBox(rank - 0.5, rank + 0.5, -1, 1, -1, 1));
    this->SetInputDataObject(OneVertex());
    this->Update();
    auto *arrived = vtkPartitionedDataSet::SafeDownCast(this->GetOutputDataObject(0));
    return arrived->GetNumberOfPartitions() > 0
               ? vtkPointSet::SafeDownCast(arrived->GetPartition(0))
               : nullptr;
  }

protected:
  vtkSmartPointer<vtkPartitionedDataSet> SplitDataSet(vtkDataSet * /*input*/,
                                                      const SplitPlan & /*plan*/) override {
    return this->Parcels;
  }

private:
  // The filter does not split an empty input.
  static vtkSmartPointer<vtkUnstructuredGrid> OneVertex() {
    auto grid = vtkSmartPointer<vtkUnstructuredGrid>::New();
    vtkNew<vtkPoints> points;
    const vtkIdType point = points->InsertNextPoint(0, 0, 0);
    grid->SetPoints(points);
    grid->AllocateExact(1, 1);
    grid->InsertNextCell(VTK_VERTEX, 1, &point);
    return grid;
  }

  vtkSmartPointer<vtkPartitionedDataSet> Parcels;
};
vtkStandardNewMacro(Courier);

// Parcels travel as XML in which VTK does not escape names, and lose arrays whose names or roles
// it gives a meaning. So each name is spelled in letters, after one that stands for the role.
constexpr char plainRole = 'x';
constexpr char globalIdsRole = 'y';

void WrapArrays(vtkDataSetAttributes *arrays) {
  vtkAbstractArray *globalIds = arrays->GetGlobalIds();
  std::vector<vtkSmartPointer<vtkAbstractArray>> all;
  all.reserve(arrays->GetNumberOfArrays());
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
    all.emplace_back(arrays->GetAbstractArray(i));
  arrays->Initialize();
  for (vtkAbstractArray *array : all) {
    if (!array->GetName())
      continue;
    std::string spelled(1, array == globalIds ? globalIdsRole : plainRole);
    for (const unsigned char byte : std::string(array->GetName()))
      spelled += {static_cast<char>('a' + byte / 16), static_cast<char>('a' + byte % 16)};
    array->SetName(spelled.c_str());
    arrays->AddArray(array);
  }
}

void UnwrapArrays(vtkDataSetAttributes *arrays) {
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
    const std::string spelled = arrays->GetArrayName(i);
    std::string name;
    for (std::size_t at = 1; at + 1 < spelled.size(); at += 2)
      name += static_cast<char>(16 * (spelled[at] - 'a') + spelled[at + 1] - 'a');
    arrays->GetAbstractArray(i)->SetName(name.c_str());
    if (spelled[0] == globalIdsRole)
      arrays->SetActiveAttribute(i, vtkDataSetAttributes::GLOBALIDS);
  }
}

// VTK merges the points of parcels that meet, unless their global ids differ.
constexpr const char *ticketArray = "Ticket";

vtkSmartPointer<vtkPointSet> MakeParcel(const Leaves &leaves, const Ids &cells, int sender) {
  const std::size_t model = Numbering(leaves, vtkDataObject::CELL).LeafOf(cells.front());
  auto parcel = Subset(leaves, cells, model, vtkNew<vtkUnstructuredGrid>());
  WrapArrays(parcel->GetPointData());
  WrapArrays(parcel->GetCellData());
  const vtkIdType count = parcel->GetNumberOfPoints();
  const auto tickets = NewArray<vtkIdTypeArray>(ticketArray, count);
  std::iota(tickets->GetPointer(0), tickets->GetPointer(0) + count, vtkIdType{sender} << 32);
  parcel->GetPointData()->SetGlobalIds(tickets);
  return parcel;
}

} // namespace

int CountBlocks(const Team &team, const Leaves &leaves) {
  int count = 0;
  for (const Leaf &leaf : leaves)
    count = std::max(count, leaf.block + 1);
  return static_cast<int>(team.Max(count));
}

Leaves Ship(const Team &team, const Leaves &leaves, const Cargo &cargo) {
  const int blocks = CountBlocks(team, leaves);
  const Numbering numbers(leaves, vtkDataObject::CELL);
  std::vector<Cargo> byBlock(blocks);
  std::vector<std::int64_t> counts(blocks);
  team.Together([&] {
    for (int rank = 0; rank < team.Size(); rank++)
      for (const vtkIdType cell : cargo[rank]) {
        const int block = leaves[numbers.LeafOf(cell)].block;
        byBlock[block].resize(team.Size());
        byBlock[block][rank].push_back(cell);
        counts[block]++;
      }
  });
  team.SumEach(counts);

  Leaves arrived;
  for (int block = 0; block < blocks; block++) {
    if (counts[block] == 0)
      continue;
    vtkNew<vtkPartitionedDataSet> parcels;
    parcels->SetNumberOfPartitions(team.Size());
    team.Together([&] {
      for (unsigned rank = 0; rank < byBlock[block].size(); rank++)
        if (!byBlock[block][rank].empty())
          parcels->SetPartition(rank, MakeParcel(leaves, byBlock[block][rank], team.Rank()));
    });
    if (const auto data = vtkNew<Courier>()->Deliver(team, parcels)) {
      data->GetPointData()->RemoveArray(ticketArray);
      UnwrapArrays(data->GetPointData());
      UnwrapArrays(data->GetCellData());
      arrived.push_back({data, block});
    }
  }
  return arrived;
}

} // namespace wc_vtk
