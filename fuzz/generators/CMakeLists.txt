# The generators build whole files with the writers of the unit tests. They serve the fuzz targets
# and rle-generate.
set(support ${PROJECT_SOURCE_DIR}/tests/support)
file(GLOB generators CONFIGURE_DEPENDS *.c ${support}/*_writer.c)
add_library(fuzz_generators STATIC ${generators} ${support}/bytes.c ${support}/rle_dib_generator.c
            ${support}/rle_dib_row_encoder.c)
target_include_directories(fuzz_generators PUBLIC .. ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_generators PUBLIC rleguard_static)
if(CMAKE_C_FLAGS MATCHES "-fsanitize=[a-z,]*integer")
  # The tests' writers let unsigned numbers wrap, which is defined, and the library does not.
  target_compile_options(fuzz_generators PRIVATE -fno-sanitize=unsigned-integer-overflow)
endif()
if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
  # The engine needs their edges, but tracing each comparison of their loops only slows it.
  target_compile_options(fuzz_generators PRIVATE -fno-sanitize-coverage=trace-cmp)
endif()
