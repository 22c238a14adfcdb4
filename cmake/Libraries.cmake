# The two forms of libecgz, ecgz::ecgz (shared) and ecgz::static, from the objects of ecgz_core.
get_property(shared_dependencies TARGET ecgz_core PROPERTY SHARED_DEPENDENCIES)
get_property(quick_dependencies TARGET ecgz_core PROPERTY QUICK_DEPENDENCIES)
get_property(dependency_flags TARGET ecgz_core PROPERTY DEPENDENCY_FLAGS)
list(APPEND dependency_flags -pthread -lm)

# A name of its own lets the decoder be installed beside the full library.
if(ECGZ_DECODER_ONLY)
  set(library_name ecgz-decoder)
else()
  set(library_name ecgz)
endif()

add_library(ecgz_shared SHARED $<TARGET_OBJECTS:ecgz_core>)
add_library(ecgz::ecgz ALIAS ecgz_shared)
target_link_libraries(ecgz_shared PRIVATE ${shared_dependencies} Threads::Threads m)
target_link_options(ecgz_shared PRIVATE LINKER:--gc-sections
                    LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
if(NOT ECGZ_SANITIZE) # Clang leaves the sanitizers' symbols for the program to supply.
  target_link_options(ecgz_shared PRIVATE LINKER:--no-undefined)
endif()
set_target_properties(ecgz_shared PROPERTIES EXPORT_NAME ecgz VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})

# Hidden symbols of an archive still collide with a program's own. Once the objects are linked
# into one, they can be made local.
add_custom_command(
  OUTPUT libecgz.o
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib -Wl,--force-group-allocation -o libecgz.o
          $<TARGET_OBJECTS:ecgz_core>
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden libecgz.o
  DEPENDS ecgz_core $<TARGET_OBJECTS:ecgz_core>
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(ecgz_static STATIC ${CMAKE_CURRENT_BINARY_DIR}/libecgz.o)
add_library(ecgz::static ALIAS ecgz_static)
target_link_libraries(ecgz_static INTERFACE
                      "$<BUILD_INTERFACE:${quick_dependencies};Threads::Threads;m>"
                      "$<INSTALL_INTERFACE:${dependency_flags}>")
target_link_options(ecgz_static INTERFACE $<BUILD_INTERFACE:LINKER:--gc-sections>)
set_target_properties(ecgz_static PROPERTIES EXPORT_NAME static)

foreach(target ecgz_shared ecgz_static)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${library_name} LINKER_LANGUAGE C)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()
