# What the tests, the fuzz targets, the benchmark and rle-generate know of each format.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/layout\\.c$") # fuzz/mutators/ builds these with other flags
add_library(testkit STATIC ${sources})
target_include_directories(testkit PUBLIC .)
target_link_libraries(testkit PUBLIC rleguard_static)
if(CMAKE_C_FLAGS MATCHES "-fsanitize=[a-z,]*integer")
  # The writers let unsigned numbers wrap, which is defined, and the library does not.
  target_compile_options(testkit PRIVATE -fno-sanitize=unsigned-integer-overflow)
endif()
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  # The engine needs the generators' edges, but tracing each comparison of their loops only slows it.
  target_compile_options(testkit PRIVATE -fno-sanitize-coverage=trace-cmp)
  # An oracle's own branches would only slow the engine and mislead it.
  list(FILTER sources INCLUDE REGEX "(reference|size_bound|choices)\\.c$")
  set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS
               -fno-sanitize=fuzzer-no-link,undefined,integer)
endif()
