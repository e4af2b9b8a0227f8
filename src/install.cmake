# What `cmake --install` installs, and what CPack makes a Debian package of.
include(CMakePackageConfigHelpers)

install(TARGETS lenz)
install(TARGETS lenz_library EXPORT lenz-targets)
install(FILES include/lenz/lenz.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lenz)
install(FILES include/lenz/core/error.h ${PROJECT_BINARY_DIR}/include/lenz/core/version.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lenz/core)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lenz)
install(EXPORT lenz-targets NAMESPACE lenz:: DESTINATION ${package_folder})
configure_package_config_file(src/lenz-config.cmake.in package/lenz-config.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(package/lenz-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/lenz-config.cmake
              ${PROJECT_BINARY_DIR}/package/lenz-config-version.cmake DESTINATION ${package_folder})

# The report's command finds its package in the sources, or from its own place once installed.
set(data_folder ${CMAKE_INSTALL_DATADIR}/lenz)
set(python_folder ${PROJECT_SOURCE_DIR}/postprocess)
configure_file(postprocess/lenz-report.in lenz-report @ONLY)
file(RELATIVE_PATH python_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/lenz)
configure_file(postprocess/lenz-report.in package/lenz-report @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/package/lenz-report TYPE BIN)
install(DIRECTORY postprocess/lenz_report params meshes DESTINATION ${data_folder}
        PATTERN __pycache__ EXCLUDE)
install(FILES postprocess/paraview_view.py scripts/study.sbatch DESTINATION ${data_folder})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lenz developers")
set(CPACK_PACKAGE_DESCRIPTION
    "From a magnet layout to the eddy currents, the damped modes and the chatter-free cut.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Any BLAS would load, but the reference one is many times slower.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "openmpi-bin, libopenblas0, python3 (>= 3.11), python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, python3-paraview, libopenmpi-dev")
include(CPack)
