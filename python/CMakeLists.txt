# The package has its own copy of the core, which it finds beside its modules.
set(package ${PROJECT_BINARY_DIR}/lib/python/wellcentered)
add_library(wc_python_core MODULE ${WC_CORE_OBJECTS})
set_target_properties(wc_python_core PROPERTIES PREFIX "" OUTPUT_NAME libwellcentered
  LINKER_LANGUAGE C LIBRARY_OUTPUT_DIRECTORY ${package})
find_package(OpenMP COMPONENTS C)
target_link_libraries(wc_python_core PRIVATE m $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)

if(SKBUILD)
  install(TARGETS wc_python_core DESTINATION wellcentered COMPONENT wheel)
  install(FILES ../gmsh_plugin/python/gmsh_wc.py DESTINATION . COMPONENT wheel)
  return()
endif()

file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/wellcentered
  wellcentered/*.py)
foreach(module ${modules})
  configure_file(wellcentered/${module} ${package}/${module} COPYONLY)
endforeach()
