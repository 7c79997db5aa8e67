#include "vtkWellCenteredQuality.h"

#include "data/figures.h"
#include "jobs/measure.h"
#include "jobs/request.h"

#include <vtkFieldData.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkWellCenteredQuality);

vtkWellCenteredQuality::vtkWellCenteredQuality() {
  this->SetNumberOfOutputPorts(3);
}

void vtkWellCenteredQuality::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Power: " << this->Power << "\n";
  os << indent << "Bins: " << this->Bins << "\n";
  os << indent << "Threads: " << this->Threads << "\n";
}

int vtkWellCenteredQuality::GetOutputType(int port, int inputType) {
  return port == 0 ? inputType : VTK_TABLE;
}

void vtkWellCenteredQuality::Run(const wc_vtk::Request &request) {
  wc_vtk::Reading reading = request.reading;
  reading.threads = this->Threads;
  const wc_vtk::Measured measured =
      wc_vtk::Measure(request.team, request.leaves, reading, {true, this->Power, this->Bins});
  vtkNew<vtkFieldData> figures;
  wc_vtk::AddFigures(measured.summary, figures);
  wc_vtk::Assemble(request.input, request.leaves, figures, request.outputs[0]);
  if (request.team.Rank() == 0) {
    wc_vtk::FillHistogram(measured.hOverRHistogram, -1, 1, request.outputs[1]);
    wc_vtk::FillHistogram(measured.angleHistogram, 0, 180, request.outputs[2]);
  }
}
