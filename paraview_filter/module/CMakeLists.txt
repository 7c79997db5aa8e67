file(GLOB sources CONFIGURE_DEPENDS */*.cxx)
vtk_module_add_module(WellCentered::vtk
  CLASSES vtkCircumcentricDual vtkWellCentered vtkWellCenteredAlgorithm vtkWellCenteredQuality
  SOURCES ${sources})

find_package(OpenMP COMPONENTS CXX)
vtk_module_link(WellCentered::vtk PRIVATE WellCentered::core
  $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

get_target_property(module WellCentered::vtk ALIASED_TARGET)
wc_warnings(${module})
target_compile_features(${module} PRIVATE cxx_std_17)
# Reading VTK's headers is most of a small file's time.
target_precompile_headers(${module} PRIVATE <algorithm> <array> <map> <memory> <numeric> <string>
  <vector> <vtkCellArray.h> <vtkCellData.h> <vtkDoubleArray.h> <vtkPointData.h> <vtkPolyData.h>
  <vtkUnstructuredGrid.h>)
if(NOT OpenMP_CXX_FOUND)
  target_compile_options(${module} PRIVATE -Wno-unknown-pragmas)
endif()
