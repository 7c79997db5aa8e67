find_path(GMSH_INCLUDE_DIR PluginManager.h PATH_SUFFIXES gmsh DOC "Gmsh's private headers")
find_library(GMSH_LIBRARY gmsh DOC "Gmsh's shared library")
find_path(GMSH_EIGEN_DIR Eigen/Dense HINTS ${GMSH_INCLUDE_DIR} PATH_SUFFIXES eigen3
  DOC "Eigen, which those headers include")
if(NOT GMSH_INCLUDE_DIR OR NOT GMSH_LIBRARY OR NOT GMSH_EIGEN_DIR)
  wc_missing("Gmsh with its private headers and Eigen's" "the Gmsh plugin")
  return()
endif()

add_library(wc_gmsh_host INTERFACE)
target_include_directories(wc_gmsh_host SYSTEM INTERFACE ${GMSH_INCLUDE_DIR} ${GMSH_EIGEN_DIR})
target_link_libraries(wc_gmsh_host INTERFACE ${GMSH_LIBRARY} WellCentered::core)

file(GLOB sources CONFIGURE_DEPENDS src/edit/*.cpp src/model/*.cpp src/plugins/*.cpp)
add_library(gmsh_wc SHARED ${sources} src/register.cpp)
# Reading Gmsh's headers, and Eigen's behind them, is about half of each file's time.
target_precompile_headers(gmsh_wc PRIVATE <algorithm> <map> <set> <sstream> <string> <unordered_map>
  <vector> <Context.h> <GModel.h> <MElement.h> <PView.h> <PViewDataGModel.h>)
find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(gmsh_wc PRIVATE OpenMP::OpenMP_CXX)
else()
  target_compile_options(gmsh_wc PRIVATE -Wno-unknown-pragmas)
endif()
add_executable(gmsh-wc src/program/main.cpp src/program/flags.cpp src/program/save.cpp)
target_link_libraries(gmsh-wc PRIVATE gmsh_wc)

file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(target gmsh_wc gmsh-wc)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON INSTALL_RPATH_USE_LINK_PATH ON)
  target_include_directories(${target} PRIVATE src)
  target_link_libraries(${target} PRIVATE wc_gmsh_host)
  wc_warnings(${target})
endforeach()
set_target_properties(gmsh_wc PROPERTIES INSTALL_RPATH $ORIGIN)
set_target_properties(gmsh-wc PROPERTIES INSTALL_RPATH $ORIGIN/${lib_from_bin})

# The module finds the library by a relative path, so that an install can be moved.
function(wc_python_module output module_dir library_dir)
  file(RELATIVE_PATH WC_LIBRARY_FROM_MODULE ${module_dir} ${library_dir}/libgmsh_wc.so)
  configure_file(python/gmsh_wc.py ${output}/gmsh_wc.py @ONLY)
endfunction()
wc_python_module(${PROJECT_BINARY_DIR}/lib/python ${PROJECT_BINARY_DIR}/lib/python
  ${PROJECT_BINARY_DIR}/lib)
wc_python_module(${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_INSTALL_PREFIX}/${WC_INSTALL_PYTHONDIR}
  ${CMAKE_INSTALL_FULL_LIBDIR})

install(TARGETS gmsh_wc gmsh-wc COMPONENT gmsh)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gmsh_wc.py DESTINATION ${WC_INSTALL_PYTHONDIR}
  COMPONENT gmsh)
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/wellcentered/gmsh COMPONENT gmsh)
