cmake_minimum_required(VERSION 3.21)
if(SKBUILD)
  include(cmake/name_missing_packages.cmake)
endif()
project(rifd2rme VERSION 0.1.0 DESCRIPTION "Relational databases to RDF, by RIF-PRD rules"
        LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# A delta state records the id of the build that wrote it.
add_link_options(LINKER:--build-id)

option(RIFD2RME_PYTHON "Build the Python module; needs nanobind" OFF)
option(RIFD2RME_TESTS "Build the tests" OFF)
option(RIFD2RME_FUZZ "Link the fuzz targets with libFuzzer; needs Clang and the tests" OFF)
option(RIFD2RME_WERROR "Treat warnings in the product's source as errors" OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/component.cmake)

add_custom_target(installable)

# Each folder depends only on those before it.
add_subdirectory(rules)
add_subdirectory(kb)
add_subdirectory(engine)
add_subdirectory(database)
add_subdirectory(extractor)
add_subdirectory(algebra)
add_subdirectory(mapper)
add_subdirectory(changes)
add_subdirectory(sparql)
add_subdirectory(api)
add_subdirectory(web)
add_subdirectory(cli)
include(cmake/package.cmake)

if(RIFD2RME_PYTHON)
  add_subdirectory(python)
endif()

if(RIFD2RME_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
