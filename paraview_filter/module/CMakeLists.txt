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
if(NOT OpenMP_CXX_FOUND)
  target_compile_options(${module} PRIVATE -Wno-unknown-pragmas)
endif()
