# cmake --install, and a Debian package from cpack.

include(GNUInstallDirs)

# A cluster's libraries lie outside the system's directories.
set_target_properties(cloak PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS cloak)
install(TARGETS cloak_library)
install(FILES include/cloak/application.h include/cloak/problem.h
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/cloak)
install(FILES include/cloak/base/errors.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/cloak/base)
include(CMakePackageConfigHelpers)
set(config_directory ${CMAKE_INSTALL_LIBDIR}/cmake/cloak)
configure_package_config_file(cmake/cloakConfig.cmake.in cloakConfig.cmake
  INSTALL_DESTINATION ${config_directory} PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(cloakConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/cloakConfig.cmake
  ${PROJECT_BINARY_DIR}/cloakConfigVersion.cmake DESTINATION ${config_directory})
install(DIRECTORY parameters meshes materials DESTINATION ${CMAKE_INSTALL_DATADIR}/cloak)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY doc TYPE DOC PATTERN cloak.1 EXCLUDE)
install(FILES doc/cloak.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Cloak project")
set(CPACK_PACKAGE_DESCRIPTION
  "Cloak chooses solid parts or a graded material around an obstacle to minimize
the mean and variance of the scattered energy under a random error in them.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Linking shows neither: Open MPI starts through its programs, and any BLAS would satisfy the linker.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0")
if(CLOAK_BINDINGS)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3, python3-numpy")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, paraview")
if(NOT CLOAK_NATIVE)
  include(CPack)
endif()
