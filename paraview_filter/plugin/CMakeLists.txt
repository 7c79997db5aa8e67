file(READ colors.json presets)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS colors.json)
string(JSON colors GET "${presets}" 0)
string(JSON colors REMOVE "${colors}" Name)
# ParaView's numbers for the Lab colour space, and for never rescaling.
string(JSON colors SET "${colors}" ColorSpace 2)
string(JSON colors SET "${colors}" AutomaticRescaleRangeMode -1)
string(JSON colors SET "${colors}" ScalarRangeInitialized 1)
string(JSON colors SET {} PVLookupTable "${colors}")
configure_file(colors.h.in colors.h @ONLY)

paraview_add_plugin(WellCentered
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  MODULES WellCentered::vtk
  SERVER_MANAGER_XML filters.xml
  EXTRA_INCLUDES colors.h
  INITIALIZERS WellCenteredAddColors
  XML_DOCUMENTATION OFF)
target_link_libraries(WellCentered PRIVATE ParaView::RemotingServerManager)
install(FILES colors.json DESTINATION lib/paraview/WellCentered COMPONENT paraview)
