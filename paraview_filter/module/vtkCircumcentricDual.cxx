#include "vtkCircumcentricDual.h"

#include "jobs/dual.h"
#include "jobs/request.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkCircumcentricDual);

vtkCircumcentricDual::vtkCircumcentricDual() {
  this->SetNumberOfOutputPorts(4);
}

int vtkCircumcentricDual::GetOutputType(int /*port*/, int /*inputType*/) {
  return VTK_UNSTRUCTURED_GRID;
}

void vtkCircumcentricDual::Run(const wc_vtk::Request &request) {
  const wc_vtk::DualGrids dual = wc_vtk::MakeDual(request.team, request.leaves, request.reading);
  auto output = request.outputs.begin();
  for (const auto &grid : {dual.cells, dual.edges, dual.negativeParts, dual.primalEdges}) {
    if (grid)
      (*output)->ShallowCopy(grid);
    ++output;
  }
}
