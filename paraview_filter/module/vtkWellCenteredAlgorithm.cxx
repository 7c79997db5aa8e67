#include "vtkWellCenteredAlgorithm.h"

#include "data/figures.h"
#include "jobs/request.h"

#include <vtkDataObjectTypes.h>
#include <vtkDemandDrivenPipeline.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMultiProcessController.h>

vtkWellCenteredAlgorithm::vtkWellCenteredAlgorithm()
    : Controller(vtkMultiProcessController::GetGlobalController()) {}

vtkWellCenteredAlgorithm::~vtkWellCenteredAlgorithm() = default;

void vtkWellCenteredAlgorithm::SetController(vtkMultiProcessController *controller) {
  if (this->Controller != controller) {
    this->Controller = controller;
    this->Modified();
  }
}

vtkMultiProcessController *vtkWellCenteredAlgorithm::GetController() {
  return this->Controller;
}

void vtkWellCenteredAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "RegionArray: " << this->RegionArray << "\n";
  os << indent << "CoordinateSystem: " << this->CoordinateSystem << "\n";
  os << indent << "MergePoints: " << this->MergePoints << "\n";
  os << indent << "Controller: " << this->Controller.Get() << "\n";
}

int vtkWellCenteredAlgorithm::FillInputPortInformation(int /*port*/, vtkInformation *info) {
  info->Remove(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE());
  for (const char *type : {"vtkUnstructuredGrid", "vtkPolyData", "vtkDataObjectTree"})
    info->Append(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), type);
  return 1;
}

int vtkWellCenteredAlgorithm::RequestDataObject(vtkInformation * /*request*/,
                                                vtkInformationVector **inputs,
                                                vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  if (!input)
    return 0;
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++) {
    const int type = this->GetOutputType(port, input->GetDataObjectType());
    vtkDataObject *output = vtkDataObject::GetData(outputs, port);
    if (!output || output->GetDataObjectType() != type)
      outputs->GetInformationObject(port)->Set(
          vtkDataObject::DATA_OBJECT(),
          vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(type)));
  }
  return 1;
}

int vtkWellCenteredAlgorithm::RequestData(vtkInformation * /*request*/,
                                          vtkInformationVector **inputs,
                                          vtkInformationVector *outputs) {
  try {
    this->Execute(vtkDataObject::GetData(inputs[0]), outputs);
    return 1;
  } catch (const std::bad_alloc &) {
    this->ForgetLastRun();
    this->Fail("out of memory", outputs);
    // Or the pipeline would take the empty outputs to be up to date.
    for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
      outputs->GetInformationObject(port)->Set(vtkDemandDrivenPipeline::DATA_NOT_GENERATED(), 1);
  } catch (const std::exception &failure) {
    this->Fail(failure.what(), outputs);
  }
  return 0;
}

void vtkWellCenteredAlgorithm::Execute(vtkDataObject *input, vtkInformationVector *outputs) {
  const wc_vtk::Team team(this->Controller);
  team.Together([&] {
    wc_vtk::Request request = {team, input, wc_vtk::LeavesOf(input), {}, {}};
    request.reading.regionArray = this->RegionArray.empty() ? "Automatic" : this->RegionArray;
    request.reading.joining = static_cast<wc_vtk::Joining>(this->MergePoints);
    wc_vtk::CallCore(wc_parse_coordinate_system, this->CoordinateSystem.c_str(),
                     &request.reading.coordinateSystem);
    if (request.reading.regionArray != "Automatic")
      request.RequireArray("RegionArray", this->RegionArray, wc_vtk::RegionArrayOf);
    for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
      request.outputs.push_back(vtkDataObject::GetData(outputs, port));
    this->Run(request);
  });
}

void vtkWellCenteredAlgorithm::Fail(const char *cause, vtkInformationVector *outputs) {
  try {
    for (int port = 0; port < this->GetNumberOfOutputPorts(); port++) {
      vtkDataObject *output = vtkDataObject::GetData(outputs, port);
      output->Initialize();
      wc_vtk::AddFigure("Error", cause, output->GetFieldData());
    }
    if (wc_vtk::Team(this->Controller).Rank() == 0)
      vtkErrorMacro(<< cause);
  } catch (const std::bad_alloc &) {
    // Too little memory even to say so. The executive still reports that the filter failed.
  }
}
