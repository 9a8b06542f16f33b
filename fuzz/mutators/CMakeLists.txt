# The library is linked into the fuzz targets that take plain files. AFL++ instead loads the same
# code as a shared library, which oss-fuzz/build.sh builds without the engine's compiler.
set(kit ${PROJECT_SOURCE_DIR}/testkit)
file(GLOB_RECURSE layouts CONFIGURE_DEPENDS ${kit}/layout.c)
add_library(fuzz_mutators OBJECT libfuzzer.c mutate.c ${layouts})
target_include_directories(fuzz_mutators PRIVATE ${kit} ${PROJECT_SOURCE_DIR}/include)
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  # They are not under test here: test_mutators checks them under the sanitizers.
  target_compile_options(fuzz_mutators PRIVATE
                         -fno-sanitize=fuzzer-no-link,address,undefined,integer)
endif()

if(RLG_TESTS)
  add_executable(test_mutators ${PROJECT_SOURCE_DIR}/tests/mutators/test_mutators.c afl.c)
  target_link_libraries(test_mutators PRIVATE fuzz_mutators fuzz_harness test_support)
  add_test(NAME test_mutators COMMAND test_mutators)
  set_tests_properties(test_mutators PROPERTIES LABELS unit)
endif()
