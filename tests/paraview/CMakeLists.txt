# Replaces the allocator, which takes glibc's own names for it.
function(wc_faults_program name)
  add_executable(${name} test_faults.cxx faults.cxx)
  target_link_libraries(${name} PRIVATE WellCentered::vtk VTK::CommonDataModel VTK::ParallelCore
    ${CMAKE_DL_LIBS})
  target_compile_features(${name} PRIVATE cxx_std_17)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  wc_warnings(${name})
endfunction()

find_package(VTK QUIET COMPONENTS ParallelCore OPTIONAL_COMPONENTS ParallelMPI)
include(CheckFunctionExists)
check_function_exists(__libc_malloc WC_HAS_GLIBC)
if(WC_HAS_GLIBC)
  wc_faults_program(vtk_faults)
  add_test(NAME paraview.faults COMMAND vtk_faults)
else()
  wc_missing(glibc "testing failed allocations in the filters")
endif()

find_program(WC_GMSH_PROGRAM gmsh)
execute_process(COMMAND ${WC_PYTHON} -c "import scipy" RESULT_VARIABLE no_scipy ERROR_QUIET)
if(NOT WC_GMSH_PROGRAM OR no_scipy OR NOT TARGET vtkFiltersWellCenteredPython)
  wc_missing("Gmsh, SciPy or VTK's Python" "testing the VTK filters")
  return()
endif()

set(meshes ${CMAKE_CURRENT_BINARY_DIR}/meshes)
file(MAKE_DIRECTORY ${meshes})
file(GLOB models CONFIGURE_DEPENDS models/*.geo)
foreach(model ${models})
  get_filename_component(name ${model} NAME_WE)
  add_test(NAME paraview.mesh.${name}
    COMMAND ${WC_GMSH_PROGRAM} ${model} -3 -bin -v 2 -o ${meshes}/${name}.vtk)
  set_tests_properties(paraview.mesh.${name} PROPERTIES FIXTURES_SETUP paraview_meshes)
endforeach()

set(environment
  WC_MESHES=${meshes}
  WC_SOURCE=${PROJECT_SOURCE_DIR}
  WC_BUILD=${PROJECT_BINARY_DIR}
  PYTHONPATH=${CMAKE_BINARY_DIR}/lib/python:${CMAKE_CURRENT_SOURCE_DIR}
  PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive
  PV_PLUGIN_PATH=${CMAKE_BINARY_DIR}/lib/paraview
  # The user's own ParaView settings stay out of it.
  XDG_CONFIG_HOME=${CMAKE_CURRENT_BINARY_DIR}/config
  # Ranks talk through shared memory alone, and may outnumber the cores.
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)

function(wc_paraview_test name)
  add_test(NAME paraview.${name} COMMAND ${ARGN})
  set_tests_properties(paraview.${name} PROPERTIES FIXTURES_REQUIRED paraview_meshes
    ENVIRONMENT "${environment}" TIMEOUT 600)
endfunction()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
foreach(name quality dual optimize files real_data)
  wc_paraview_test(${name} ${WC_PYTHON} ${here}/test_${name}.py)
endforeach()

find_program(WC_PVPYTHON pvpython)
find_program(WC_PVBATCH pvbatch)
find_program(WC_PARAVIEW_PROGRAM paraview)
find_program(WC_XVFB_RUN xvfb-run)
if(NOT TARGET WellCentered OR NOT WC_PVPYTHON OR NOT WC_PARAVIEW_PROGRAM OR NOT WC_XVFB_RUN)
  wc_missing("paraview, pvpython or xvfb-run" "testing the ParaView plugin")
  return()
endif()

list(APPEND environment WC_PVPYTHON=${WC_PVPYTHON})
wc_paraview_test(plugin ${WC_PVPYTHON} ${here}/test_plugin.py)
wc_paraview_test(gui ${WC_XVFB_RUN} -a -s "-screen 0 1400x850x24 -noreset"
  ${WC_PYTHON} ${here}/test_gui.py ${WC_PARAVIEW_PROGRAM} ${WC_PVPYTHON})

set(pages "")
if(TARGET gmsh-wc)
  list(APPEND environment WC_GMSH_WC=$<TARGET_FILE:gmsh-wc>)
  wc_paraview_test(hosts ${WC_PVPYTHON} ${here}/test_hosts.py)
  set(pages paraview dual distributed)
endif()

execute_process(COMMAND ${WC_PYTHON} -c "import mpi4py" RESULT_VARIABLE no_mpi4py ERROR_QUIET)
if(MPIEXEC_EXECUTABLE AND WC_PVBATCH AND NOT no_mpi4py)
  foreach(ranks 2 3)
    wc_paraview_test(ranks_${ranks}
      ${MPIEXEC_EXECUTABLE} -n ${ranks} ${WC_PVBATCH} --symmetric ${here}/test_distributed.py)
    set_tests_properties(paraview.ranks_${ranks} PROPERTIES PROCESSORS ${ranks})
  endforeach()
else()
  wc_missing("mpiexec, pvbatch or mpi4py" "testing distributed runs")
  list(REMOVE_ITEM pages distributed)
endif()

if(WC_HAS_GLIBC AND MPIEXEC_EXECUTABLE AND TARGET VTK::ParallelMPI)
  wc_faults_program(vtk_faults_mpi)
  target_link_libraries(vtk_faults_mpi PRIVATE VTK::ParallelMPI)
  target_compile_definitions(vtk_faults_mpi PRIVATE WC_MPI)
  # A sample: failing every allocation takes minutes.
  wc_paraview_test(faults_ranks ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:vtk_faults_mpi> 997)
  set_tests_properties(paraview.faults_ranks PROPERTIES PROCESSORS 2)
else()
  wc_missing("glibc or VTK's MPI" "testing failed allocations on several ranks")
endif()

foreach(page ${pages})
  wc_paraview_test(docs.${page}
    ${WC_PYTHON} ${here}/test_docs.py ${PROJECT_SOURCE_DIR}/docs/${page}.md)
endforeach()
