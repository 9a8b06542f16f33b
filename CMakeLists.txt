cmake_minimum_required(VERSION 3.21)

file(STRINGS include/rleguard/rleguard.h version_line REGEX "define RLG_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(rleguard VERSION ${version} LANGUAGES C
        DESCRIPTION "Validates and decodes untrusted run-length images")

option(RLG_TOOLS "Build rle-validate and rle-convert" ${PROJECT_IS_TOP_LEVEL})
option(RLG_PNG "Read and write PNG in rle-convert (libpng)" ON)
option(RLG_SANDBOX "Sandbox the tools (libseccomp, Landlock)" ON)
option(RLG_SHA256 "Offer --sha256 in rle-validate (Nettle)" ON)
option(RLG_TESTS "Build the tests (cmocka, pytest)" OFF)
option(RLG_FUZZ "Link the fuzz targets with a fuzzing engine" OFF)
option(RLG_BENCH "Build the benchmark (libavcodec)" OFF)
option(RLG_HARDEN "Compile and link with hardening flags" ${PROJECT_IS_TOP_LEVEL})
option(RLG_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(RLG_WERROR "Treat compiler warnings as errors" OFF)
set(RLG_SHARED_DIR "" CACHE PATH "A folder with samples/ and reference/, for the tests that use them")

# A build type brings its own -O, which would override the one in CMAKE_C_FLAGS.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     src/api/*.c src/containers/*.c src/formats/*.c src/pixels/*.c src/core/*.c)
add_library(rleguard_objects OBJECT ${library_sources})
target_include_directories(rleguard_objects PRIVATE include src)
set_target_properties(rleguard_objects PROPERTIES C_VISIBILITY_PRESET hidden)

add_library(rleguard_static STATIC $<TARGET_OBJECTS:rleguard_objects>)
add_library(rleguard SHARED $<TARGET_OBJECTS:rleguard_objects>)
set_target_properties(rleguard_static PROPERTIES OUTPUT_NAME rleguard)
target_include_directories(rleguard_static PUBLIC include)
target_include_directories(rleguard PUBLIC include)

if(RLG_TOOLS AND EXISTS ${PROJECT_SOURCE_DIR}/src/tools/CMakeLists.txt)
  add_subdirectory(src/tools)
endif()
if(RLG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if((RLG_TESTS OR RLG_FUZZ) AND EXISTS ${PROJECT_SOURCE_DIR}/fuzz/CMakeLists.txt)
  add_subdirectory(fuzz)
endif()
if(RLG_BENCH)
  add_subdirectory(bench)
endif()
