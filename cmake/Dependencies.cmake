# Finds the libraries that ecgz uses, and names the package of each one that is missing.

# What the decoder needs: threads, libm and one header.
find_package(Threads REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h)
if(NOT XXHASH_INCLUDE_DIR)
  message(FATAL_ERROR "ecgz needs xxHash: install the package libxxhash-dev")
endif()
target_include_directories(ecgz_core SYSTEM PUBLIC ${XXHASH_INCLUDE_DIR})
target_compile_definitions(ecgz_core PUBLIC XXH_INLINE_ALL=)
target_link_libraries(ecgz_core PUBLIC Threads::Threads m)

if(NOT ECGZ_DECODER_ONLY)
  find_package(PkgConfig QUIET)
  if(NOT PKG_CONFIG_FOUND)
    message(FATAL_ERROR "ecgz needs pkg-config: install the package pkg-config")
  endif()
endif()

# Sets `result` to the archives of the named libraries, or to nothing unless all of them have one.
function(find_archives result)
  set(archives)
  foreach(name IN LISTS ARGN)
    # Debian keeps the reference LAPACK and BLAS in these folders. The names outside them may lead
    # to OpenBLAS, which starts its threads when a program loads.
    find_library(${name}_ARCHIVE lib${name}.a PATH_SUFFIXES lapack blas
                 HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
    mark_as_advanced(${name}_ARCHIVE)
    if(NOT ${name}_ARCHIVE)
      set(${result} "" PARENT_SCOPE)
      return()
    endif()
    list(APPEND archives ${${name}_ARCHIVE})
  endforeach()
  set(${result} ${archives} PARENT_SCOPE)
endfunction()

# Sets `result` to the archives that stand in for a pkg-config module, if it has them.
function(find_module_archives result module)
  set(names ${${module}_STATIC_LIBRARIES})
  if(module STREQUAL lapacke)
    set(names lapacke lapack blas gfortran)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86|AMD64|i.86|ppc64le")
      list(APPEND names quadmath)
    endif()
  endif()
  list(REMOVE_ITEM names m pthread)
  find_archives(archives ${names})
  set(${result} ${archives} PARENT_SCOPE)
endfunction()

# ecgz_depends(<pkg-config module> <Debian package>) links the full library to a dependency.
#
# It gathers these properties of ecgz_core:
#   SHARED_DEPENDENCIES  the imported targets
#   QUICK_DEPENDENCIES   the same, but as archives where there are any
#   DEPENDENCY_FLAGS     the linker flags for users of the installed static library
#   DEPENDENCY_PACKAGES  the Debian packages
function(ecgz_depends module package)
  if(ECGZ_DECODER_ONLY OR module STREQUAL libxxhash OR TARGET PkgConfig::${module})
    return()
  endif()
  pkg_check_modules(${module} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(NOT ${module}_FOUND)
    message(SEND_ERROR "ecgz needs ${module}: install the package ${package}")
    return()
  endif()
  target_link_libraries(ecgz_core PUBLIC PkgConfig::${module})

  set(quick)
  if(ECGZ_STATIC_DEPENDENCIES)
    find_module_archives(quick ${module})
  endif()
  if(NOT quick)
    set(quick PkgConfig::${module})
  endif()
  set_property(TARGET ecgz_core APPEND PROPERTY SHARED_DEPENDENCIES PkgConfig::${module})
  set_property(TARGET ecgz_core APPEND PROPERTY QUICK_DEPENDENCIES ${quick})
  set_property(TARGET ecgz_core APPEND PROPERTY DEPENDENCY_FLAGS ${${module}_LDFLAGS})
  set_property(TARGET ecgz_core APPEND PROPERTY DEPENDENCY_PACKAGES ${package})
endfunction()

# The command and the wheel hold other libraries' code, so their notices go with them.
function(install_dependency_licences destination)
  get_property(packages TARGET ecgz_core PROPERTY DEPENDENCY_PACKAGES)
  if(NOT ECGZ_DECODER_ONLY)
    list(APPEND packages libogg-dev libgfortran5)
  endif()
  foreach(package libxxhash-dev ${packages})
    install(FILES /usr/share/doc/${package}/copyright OPTIONAL DESTINATION ${destination}
            RENAME ${package}.txt)
  endforeach()
endfunction()
