# Without components, ParaView's package would demand Qt and HDF5.
find_package(ParaView 5.11 QUIET COMPONENTS RemotingServerManager)
if(NOT ParaView_FOUND)
  wc_missing(ParaView "the ParaView plugin")
endif()
# ParaView's package has pointed VTK_DIR at its own VTK.
find_package(VTK 9.2 QUIET COMPONENTS ParallelCore OPTIONAL_COMPONENTS mpi WrappingPythonCore)
if(NOT VTK_FOUND)
  wc_missing(VTK "the VTK module")
  return()
endif()

set(BUILD_SHARED_LIBS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
# A ParaView outside the system's folders is found where it was at build time.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# The VTK module, which needs no ParaView.
set(CMAKE_INSTALL_RPATH $ORIGIN)
vtk_module_scan(
  MODULE_FILES ${CMAKE_CURRENT_SOURCE_DIR}/module/vtk.module
  REQUEST_MODULES WellCentered::vtk
  PROVIDES_MODULES modules
  HIDE_MODULES_FROM_CACHE ON)
vtk_module_build(MODULES ${modules}
  HEADERS_DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/wellcentered_vtk
  LIBRARY_DESTINATION ${CMAKE_INSTALL_LIBDIR}
  TARGETS_COMPONENT paraview
  HEADERS_COMPONENT paraview)

if(TARGET VTK::WrappingPythonCore)
  add_subdirectory(python)
endif()
if(ParaView_FOUND)
  # Not CMAKE_INSTALL_LIBDIR, which would move the plugin in the build tree as well.
  file(RELATIVE_PATH to_libraries /lib/paraview/WellCentered /${CMAKE_INSTALL_LIBDIR})
  set(CMAKE_INSTALL_RPATH $ORIGIN/${to_libraries})
  paraview_plugin_scan(
    PLUGIN_FILES ${CMAKE_CURRENT_SOURCE_DIR}/plugin/paraview.plugin
    PROVIDES_PLUGINS plugins
    ENABLE_BY_DEFAULT ON
    HIDE_PLUGINS_FROM_CACHE ON)
  paraview_plugin_build(PLUGINS ${plugins}
    LIBRARY_DESTINATION lib
    LIBRARY_SUBDIRECTORY paraview
    PLUGINS_COMPONENT paraview
    ADD_INSTALL_RPATHS OFF
    INSTALL_HEADERS OFF)
endif()
