# The package from the build tree, in the Python that has Debian's hosts. .ci/conda runs the same
# tests on the wheel, with current ones.
execute_process(COMMAND ${WC_PYTHON} -c "import gmsh, meshio, netCDF4, scipy, vtkmodules"
  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
if(failed)
  wc_missing("Python with gmsh, meshio, netCDF4, SciPy and VTK" "testing the Python package")
  return()
endif()

set(environment PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python PYTHONDONTWRITEBYTECODE=1
  OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive)
if(TARGET gmsh-wc)
  list(APPEND environment WC_GMSH_PROGRAM=$<TARGET_FILE:gmsh-wc>)
endif()
set(modules test_arrays test_model test_command test_datasets test_msh test_formats test_files
  test_process test_grids test_layers test_filling test_solids test_reference test_docs)
if(TARGET gmsh-wc AND TARGET vtkFiltersWellCenteredPython)
  list(APPEND modules routes)
elseif(WC_GMSH AND WC_PARAVIEW)
  wc_missing("the compiled plugins" "comparing them with the Python package")
endif()
foreach(module ${modules})
  string(REPLACE test_ "" name ${module})
  add_test(NAME python.${name} COMMAND ${WC_PYTHON} -m unittest ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python.${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600)
endforeach()
