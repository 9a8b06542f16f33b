file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_support PRIVATE CORPUS_DIR="${PROJECT_SOURCE_DIR}/corpus")
target_link_libraries(test_support PUBLIC testkit PkgConfig::CMOCKA)

# Each file of unit/ is a cmocka program.
file(GLOB programs CONFIGURE_DEPENDS unit/*.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

foreach(loop tbmp_check_fast tbmp_decode_fast interleave_avx2 convert_bit_fields_avx2
             expand_indices_avx2 copy_bgra_rows_avx2 rle_dib_fast_rows pcx_decode_fast)
  target_link_options(test_fast_loops PRIVATE LINKER:--wrap=rlg_${loop})
endforeach()

add_executable(example_decode ${PROJECT_SOURCE_DIR}/examples/decode.c)
target_link_libraries(example_decode PRIVATE rleguard::static)

# The example is built with only an old release's headers, and runs on today's shared library.
# Both releases had the same source.
foreach(release 1.0.0 1.1.0)
  add_library(object_${release} OBJECT release-1.0.0/decode.c)
  target_include_directories(object_${release} PRIVATE release-${release})
  add_executable(decode_${release} $<TARGET_OBJECTS:object_${release}>)
  target_link_libraries(decode_${release} PRIVATE rleguard::rleguard)
endforeach()

# The first python3 on PATH may be a version manager's, without the system's packages.
string(REPLACE ":" ";" search_path "$ENV{PATH}")
foreach(directory IN LISTS search_path)
  if(NOT RLG_PYTHON AND EXISTS ${directory}/python3)
    execute_process(COMMAND ${directory}/python3 -c "import pytest, jsonschema, PIL"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(RLG_PYTHON ${directory}/python3 CACHE FILEPATH "A Python 3 that can run the tests" FORCE)
    endif()
  endif()
endforeach()

# Warns that tests cannot run, and adds an entry that every run of ctest lists as skipped.
function(skip_python_tests name warning)
  string(CONCAT advice ${ARGN})
  if(RLG_REQUIRE_PYTHON)
    message(FATAL_ERROR "${advice}")
  endif()
  message(WARNING "${warning} ${advice}")
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "${advice}")
  set_tests_properties(${name} PROPERTIES LABELS python SKIP_REGULAR_EXPRESSION .)
endfunction()

# Each file of python/ is one test. They all run the tools.
if(RLG_TOOLS AND RLG_PYTHON)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
elseif(RLG_TOOLS)
  skip_python_tests(ALL_PYTHON_TESTS "THE PYTHON TESTS ARE SKIPPED, so the tools are not tested."
    "No python3 on PATH has pytest, jsonschema and Pillow. Install them (on Debian: apt install "
    "python3-pytest python3-jsonschema python3-pil), or name another with -DRLG_PYTHON=.")
endif()

if(python_tests)
  add_subdirectory(${PROJECT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python)
endif()

set(environment RLG_BUILD_DIR=${PROJECT_BINARY_DIR} RLG_SHARED_DIR=${RLG_SHARED_DIR}
                PYTHONDONTWRITEBYTECODE=1)
# A sanitizer's own status is 1, which a test would take for the verdict "invalid".
foreach(sanitizer ASAN UBSAN MSAN TSAN)
  list(APPEND environment ${sanitizer}_OPTIONS=exitcode=99)
endforeach()
foreach(source ${python_tests})
  get_filename_component(name ${source} NAME)
  set(package_path "")
  if(name MATCHES "^test_package")
    if(NOT TARGET python_extension)
      continue()
    endif()
    set(package_path PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endif()
  add_test(NAME ${name} COMMAND ${RLG_PYTHON} -m pytest -q -rs -p no:cacheprovider ${source})
  set_tests_properties(${name} PROPERTIES LABELS python ENVIRONMENT "${environment};${package_path}")
  if(name MATCHES threads)
    set_property(TEST ${name} APPEND PROPERTY LABELS threads)
  endif()
endforeach()
