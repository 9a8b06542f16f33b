# The reference decoders, which the fuzz targets hold the library to.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(testkit STATIC ${sources})
target_include_directories(testkit PUBLIC . PRIVATE ${PROJECT_SOURCE_DIR}/tests/support)
target_link_libraries(testkit PUBLIC rleguard_static fuzz_generators)
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  # An oracle's own branches would only slow the engine and mislead it.
  target_compile_options(testkit PRIVATE -fno-sanitize=fuzzer-no-link,undefined,integer)
endif()
