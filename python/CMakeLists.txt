# What the wheel holds beside the Python sources: the library, its declarations and the command.
find_package(Python REQUIRED COMPONENTS Interpreter)

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/ecgz/*.h)
add_custom_command(
  OUTPUT _ffi.py
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/declare.py _ffi.py ${headers}
  DEPENDS declare.py ${headers}
  VERBATIM)
add_custom_target(python_declarations ALL DEPENDS _ffi.py)

# A wheel cannot hold the links of a versioned library.
set_property(TARGET ecgz_shared PROPERTY VERSION)
set_property(TARGET ecgz_shared PROPERTY SOVERSION)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_ffi.py DESTINATION ecgz)
install(TARGETS ecgz_shared DESTINATION ecgz)
install(TARGETS ecgz_command DESTINATION ${SKBUILD_SCRIPTS_DIR})
install_dependency_licences(${SKBUILD_METADATA_DIR}/licenses/dependencies)
