// Parcels go through the controller in VTK's own marshalling. vtkRedistributeDataSetFilter is no
// help: it merges the sides of cracks, and with a recent Expat, VTK 9.2's silently loses cells.
#include "parallel/shipping.h"

#include "data/failure.h"
#include "data/subset.h"

#include <vtkCellData.h>
#include <vtkCharArray.h>
#include <vtkCommunicator.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>
#include <vtkUnstructuredGrid.h>

#include <array>
#include <cstring>
#include <map>
#include <string>

namespace wc_vtk {
namespace {

// Parcels end to end, each after its Label.
using Bundle = std::vector<char>;
struct Label {
  vtkIdType block, size;
};

// Marshalling cuts ids to 32 bits and long names short, and gives some roles a type of its own. So
// arrays travel under a number, and a manifest in the field data says what each one was.
class Manifest {
public:
  explicit Manifest(vtkPointSet *parcel) : Data(parcel) {}

  void Wrap() {
    vtkNew<vtkStringArray> names;
    vtkNew<vtkIntArray> kinds;
    names->SetName("Names");
    kinds->SetName("Kinds");
    kinds->SetNumberOfComponents(2);
    for (vtkDataSetAttributes *arrays : this->Attributes())
      for (const auto &[array, role] : TakeAll(arrays)) {
        const vtkIdType entry = names->InsertNextValue(array->GetName() ? array->GetName() : "");
        kinds->InsertNextValue(array->GetDataType());
        kinds->InsertNextValue(role);
        const int type = array->GetDataType() == VTK_ID_TYPE ? VTK_LONG_LONG : array->GetDataType();
        arrays->AddArray(As(array, type, std::to_string(entry)));
      }
    this->Data->GetFieldData()->AddArray(names);
    this->Data->GetFieldData()->AddArray(kinds);
  }

  void Unwrap() {
    vtkFieldData *fields = this->Data->GetFieldData();
    auto *names = vtkStringArray::SafeDownCast(fields->GetAbstractArray("Names"));
    auto *kinds = vtkIntArray::SafeDownCast(fields->GetAbstractArray("Kinds"));
    for (vtkDataSetAttributes *arrays : this->Attributes())
      for (const auto &taken : TakeAll(arrays)) {
        const vtkIdType entry = std::stoi(taken.first->GetName());
        const int index =
            arrays->AddArray(As(taken.first, kinds->GetValue(2 * entry), names->GetValue(entry)));
        if (const int role = kinds->GetValue(2 * entry + 1); role >= 0)
          arrays->SetActiveAttribute(index, role);
      }
  }

private:
  using ArrayPointer = vtkSmartPointer<vtkAbstractArray>;

  [[nodiscard]] std::array<vtkDataSetAttributes *, 2> Attributes() const {
    return {this->Data->GetPointData(), this->Data->GetCellData()};
  }

  // Removes the arrays, and returns each with its role.
  static std::vector<std::pair<ArrayPointer, int>> TakeAll(vtkDataSetAttributes *arrays) {
    std::vector<std::pair<ArrayPointer, int>> all(arrays->GetNumberOfArrays());
    for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
      all[i] = {arrays->GetAbstractArray(i), arrays->IsArrayAnAttribute(i)};
    arrays->Initialize();
    return all;
  }

  static ArrayPointer As(ArrayPointer array, int type, const std::string &name) {
    if (array->GetDataType() != type) {
      const auto converted = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(type));
      converted->DeepCopy(array);
      array = converted;
    }
    array->SetName(name.c_str());
    return array;
  }

  vtkPointSet *Data;
};

void Pack(const Leaf &leaf, const Ids &cells, Bundle &bundle) {
  const auto data = Subset({leaf}, cells, 0, vtkNew<vtkUnstructuredGrid>());
  Manifest(data).Wrap();
  vtkNew<vtkCharArray> buffer;
  if (!vtkCommunicator::MarshalDataObject(data, buffer))
    throw Failure("VTK could not pack cells for another rank");
  const Label label = {leaf.block, buffer->GetNumberOfValues()};
  const auto *start = reinterpret_cast<const char *>(&label);
  bundle.insert(bundle.end(), start, start + sizeof label);
  bundle.insert(bundle.end(), buffer->GetPointer(0), buffer->GetPointer(label.size));
}

Leaf Unpack(const Label &label, char *parcel) {
  vtkNew<vtkCharArray> buffer;
  buffer->SetArray(parcel, label.size, 1);
  const auto data = vtkSmartPointer<vtkUnstructuredGrid>::New();
  if (!vtkCommunicator::UnMarshalDataObject(buffer, data) || data->GetNumberOfCells() == 0)
    throw Failure("VTK could not unpack cells from another rank");
  Manifest(data).Unwrap();
  return {data, static_cast<int>(label.block)};
}

// One parcel for each leaf that has any of the cells.
Bundle PackAll(const Leaves &leaves, const Ids &cells) {
  const Numbering numbers(leaves, vtkDataObject::CELL);
  std::map<std::size_t, Ids> byLeaf;
  for (const vtkIdType cell : cells) {
    const std::size_t leaf = numbers.LeafOf(cell);
    byLeaf[leaf].push_back(cell - numbers.First(leaf));
  }
  Bundle bundle;
  for (const auto &[leaf, own] : byLeaf)
    Pack(leaves[leaf], own, bundle);
  return bundle;
}

void UnpackAll(Bundle &bundle, Leaves &arrived) {
  Label label = {};
  for (std::size_t at = 0; at < bundle.size(); at += sizeof label + label.size) {
    std::memcpy(&label, &bundle[at], sizeof label);
    arrived.push_back(Unpack(label, &bundle[at + sizeof label]));
  }
}

} // namespace

// Packing and unpacking are apart from the trade, where they would keep partners waiting.
Leaves Ship(const Team &team, const Leaves &leaves, const Cargo &cargo) {
  std::vector<Bundle> bundles(team.Size());
  std::vector<char> addressees(team.Size());
  for (int rank = 0; rank < team.Size(); rank++) {
    bundles[rank] = PackAll(leaves, cargo[rank]);
    addressees[rank] = cargo[rank].empty() ? 0 : 1;
  }
  team.Trade(
      team.Partners(addressees), [&](int partner) { return std::move(bundles[partner]); },
      [&](int partner, Bundle theirs) { bundles[partner] = std::move(theirs); });
  Leaves arrived;
  for (Bundle &bundle : bundles)
    UnpackAll(bundle, arrived);
  return arrived;
}

} // namespace wc_vtk
