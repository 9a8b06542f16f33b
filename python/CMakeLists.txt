# Lays the package out in the build folder, for the tests and the linter. pip uses setup.py.

# A sanitized extension needs a Python that is started for it, which scripts/dev/test-python does.
if(CMAKE_C_FLAGS MATCHES "-fsanitize=")
  return()
endif()

set(Python3_EXECUTABLE ${RLG_PYTHON})
find_package(Python3 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python3_FOUND)
  skip_python_tests(ALL_PACKAGE_TESTS "THE PYTHON PACKAGE IS NOT TESTED."
    "${RLG_PYTHON} is older than 3.11, or lacks its headers (on Debian: apt install python3-dev).")
  return()
endif()

file(GLOB extension_sources CONFIGURE_DEPENDS native/*.c)
Python3_add_library(python_extension MODULE ${extension_sources})
target_link_libraries(python_extension PRIVATE rleguard::static)
set_target_properties(python_extension PROPERTIES
  OUTPUT_NAME _native.abi3 LIBRARY_OUTPUT_DIRECTORY rleguard C_VISIBILITY_PRESET hidden)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} rleguard/*.py*
     rleguard/py.typed)
foreach(module IN LISTS modules)
  configure_file(${module} ${module} COPYONLY)
endforeach()
