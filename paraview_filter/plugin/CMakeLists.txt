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

add_executable(wc_fill_in_help fill_in_help.cxx)
target_link_libraries(wc_fill_in_help PRIVATE WellCentered::core)
set_target_properties(wc_fill_in_help PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
wc_warnings(wc_fill_in_help)
set(xml ${CMAKE_CURRENT_BINARY_DIR}/filters.xml)
add_custom_command(OUTPUT ${xml} DEPENDS filters.xml wc_fill_in_help
  COMMAND wc_fill_in_help ${CMAKE_CURRENT_SOURCE_DIR}/filters.xml ${xml})

paraview_add_plugin(WellCentered
  VERSION ${PROJECT_VERSION}
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  MODULES WellCentered::vtk
  SERVER_MANAGER_XML ${xml}
  EXTRA_INCLUDES colors.h
  INITIALIZERS WellCenteredAddColors
  XML_DOCUMENTATION OFF)
target_link_libraries(WellCentered PRIVATE ParaView::RemotingServerManager)
install(FILES colors.json DESTINATION lib/paraview/WellCentered COMPONENT paraview)
