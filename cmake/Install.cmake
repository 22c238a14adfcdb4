# What `cmake --install` installs, and the Debian package that CPack makes of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS ecgz_shared ecgz_static EXPORT targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ecgz TYPE INCLUDE)

set(documents ${CMAKE_INSTALL_DATAROOTDIR}/doc/${library_name})
install(FILES LICENSE DESTINATION ${documents} RENAME copyright)
install_dependency_licences(${documents}/licences)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/${library_name})
install(EXPORT targets NAMESPACE ecgz:: FILE ${library_name}-config.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(${library_name}-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/${library_name}-config-version.cmake
        DESTINATION ${package_folder})

# The pkg-config file finds its folders from its own place, since the prefix may be given as late
# as `cmake --install --prefix`.
file(RELATIVE_PATH includes_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN dependency_flags " " private_libraries)
configure_file(cmake/ecgz.pc.in ${library_name}.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/${library_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(ECGZ_DECODER_ONLY)
  return()
endif()

set(share ${CMAKE_INSTALL_DATAROOTDIR})
install(TARGETS ecgz_command)
install(FILES cli/ecgz.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES cli/completion/ecgz.bash DESTINATION ${share}/bash-completion/completions RENAME ecgz)
install(FILES cli/completion/_ecgz DESTINATION ${share}/zsh/vendor-completions)
install(FILES cli/completion/ecgz.fish DESTINATION ${share}/fish/vendor_completions.d)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The ecgz authors")
set(CPACK_PACKAGE_DESCRIPTION "The ecgz command, and libecgz with its headers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
