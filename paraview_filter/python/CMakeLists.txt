# The package wellcentered_vtk, for a Python that has VTK's modules.
file(RELATIVE_PATH to_libraries /lib/python/wellcentered_vtk /${CMAKE_INSTALL_LIBDIR})
set(CMAKE_INSTALL_RPATH $ORIGIN/${to_libraries})
vtk_module_wrap_python(MODULES WellCentered::vtk
  PYTHON_PACKAGE wellcentered_vtk
  MODULE_DESTINATION lib/python
  INSTALL_HEADERS OFF
  INTERPRETER DISABLE
  COMPONENT paraview)
configure_file(wellcentered_vtk/__init__.py
  ${CMAKE_BINARY_DIR}/lib/python/wellcentered_vtk/__init__.py COPYONLY)
install(FILES wellcentered_vtk/__init__.py DESTINATION lib/python/wellcentered_vtk
  COMPONENT paraview)
