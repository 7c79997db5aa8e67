add_executable(gmsh_memory test_memory.cpp)
set_target_properties(gmsh_memory PROPERTIES CXX_STANDARD 17
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(gmsh_memory PRIVATE ${PROJECT_SOURCE_DIR}/gmsh_plugin/src)
target_include_directories(gmsh_memory SYSTEM PRIVATE ${GMSH_INCLUDE_DIR}/..)
# Gmsh comes first, so that its own code, which cannot recover, uses its own copies of templates.
target_link_libraries(gmsh_memory PRIVATE ${GMSH_LIBRARY} gmsh_wc WellCentered::core)
wc_warnings(gmsh_memory)
add_test(NAME gmsh.memory COMMAND gmsh_memory)

get_filename_component(gmsh_library_dir ${GMSH_LIBRARY} DIRECTORY)
find_program(GMSH_PROGRAM gmsh HINTS ${gmsh_library_dir}/../bin ${gmsh_library_dir}/../../bin
  NO_DEFAULT_PATH DOC "The stock program of the Gmsh that the plugin is built for")
if(NOT GMSH_PROGRAM)
  set(GMSH_PROGRAM "")
endif()

# A Gmsh built from source keeps gmsh.py beside its library.
set(python_path ${PROJECT_BINARY_DIR}/lib/python:${gmsh_library_dir})
execute_process(
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${python_path} ${WC_PYTHON} -c "import gmsh, numpy"
  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
if(failed)
  wc_missing("Python with gmsh and numpy" "testing the Gmsh plugin")
  return()
endif()

set(environment PYTHONPATH=${python_path} PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1
  OMP_WAIT_POLICY=passive WC_GMSH_PROGRAM=$<TARGET_FILE:gmsh-wc>
  WC_GMSH_LIBRARY=$<TARGET_FILE:gmsh_wc> WC_STOCK_GMSH=${GMSH_PROGRAM})
function(wc_gmsh_test name)
  add_test(NAME gmsh.${name} COMMAND ${WC_PYTHON} ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(gmsh.${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endfunction()

foreach(name running geometry structure chains files real_files views sizes parts docs)
  wc_gmsh_test(${name} -m unittest test_${name})
endforeach()
wc_gmsh_test(random_domains random_domains.py)
wc_gmsh_test(random_solids random_solids.py)
# A corner that opens too wide for one triangle as it is refined, and a face bounded by a sharp hyperbola.
wc_gmsh_test(opening_corner random_solids.py 1 --first 1060)
wc_gmsh_test(sharp_bend random_solids.py 1 --first 1066)

file(STRINGS ${GMSH_INCLUDE_DIR}/GmshConfig.h has_gui REGEX "^#define HAVE_FLTK")
find_program(WC_XVFB_RUN xvfb-run)
find_program(WC_XDOTOOL xdotool)
find_program(WC_IMPORT import)
if(has_gui AND WC_XVFB_RUN AND WC_XDOTOOL AND WC_IMPORT)
  wc_gmsh_test(gui -m unittest test_gui)
else()
  wc_missing("Gmsh's GUI, Xvfb, xdotool or ImageMagick" "testing Gmsh's GUI")
endif()
