include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/WellCentered)

install(TARGETS wellcentered EXPORT WellCentered COMPONENT core)
install(FILES include/wellcentered.h TYPE INCLUDE COMPONENT core)
install(EXPORT WellCentered NAMESPACE WellCentered:: FILE WellCenteredTargets.cmake
  DESTINATION ${package_dir} COMPONENT core)

# Whoever links the static library must link what it uses.
set(static_flags -lm)
set(needs_openmp OFF)
if(OpenMP_C_FOUND)
  string(APPEND static_flags " ${OpenMP_C_FLAGS}")
  if(NOT WC_SHARED)
    set(needs_openmp ON)
  endif()
endif()
if(WC_SHARED)
  set(pc_libs "\nLibs.private: ${static_flags}")
else()
  set(pc_libs " ${static_flags}")
endif()

configure_file(cmake/WellCenteredConfig.cmake.in WellCenteredConfig.cmake @ONLY)
write_basic_package_version_file(WellCenteredConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/WellCenteredConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/WellCenteredConfigVersion.cmake
  DESTINATION ${package_dir} COMPONENT core)

# Relative paths, so that the prefix can be chosen at install time, and moved.
file(RELATIVE_PATH include_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
  ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/wellcentered.pc.in wellcentered.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wellcentered.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT core)
