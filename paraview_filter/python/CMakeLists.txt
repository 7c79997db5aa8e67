# The package wellcentered_vtk, for a Python that has VTK's modules.
set(package ${WC_INSTALL_PYTHONDIR}/wellcentered_vtk)
file(RELATIVE_PATH to_libraries /${package} /${CMAKE_INSTALL_LIBDIR})
set(CMAKE_INSTALL_RPATH $ORIGIN/${to_libraries})
vtk_module_wrap_python(MODULES WellCentered::vtk
  PYTHON_PACKAGE wellcentered_vtk
  MODULE_DESTINATION ${WC_INSTALL_PYTHONDIR}
  INSTALL_HEADERS OFF
  INTERPRETER DISABLE
  COMPONENT paraview)
install(FILES wellcentered_vtk/__init__.py DESTINATION ${package} COMPONENT paraview)

set(built_package ${CMAKE_BINARY_DIR}/lib/python/wellcentered_vtk)
set_target_properties(vtkFiltersWellCenteredPython PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${built_package})
configure_file(wellcentered_vtk/__init__.py ${built_package}/__init__.py COPYONLY)
