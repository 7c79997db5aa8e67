// Everything that differs between VTK 9.2 (ParaView 5.11) and later releases.
#pragma once

#include <vtkAlgorithm.h>
#include <vtkVersionMacros.h>

#define WC_VTK_SINCE(major, minor) (VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(major, minor, 0))

namespace wc_vtk {

inline bool IsAborted(vtkAlgorithm *filter) {
#if WC_VTK_SINCE(9, 3)
  const bool isAborted = filter->CheckAbort();
  filter->SetAbortOutput(false); // or the pipeline would drop the best mesh so far
  return isAborted;
#else
  return filter->GetAbortExecute() != 0;
#endif
}

} // namespace wc_vtk
