# The inputs are made with the tests' writers.
file(GLOB sources CONFIGURE_DEPENDS *.c ${PROJECT_SOURCE_DIR}/tests/support/*_writer.c)
add_executable(rle-bench ${sources} ${PROJECT_SOURCE_DIR}/tests/support/bytes.c)
target_include_directories(rle-bench PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(rle-bench PRIVATE _GNU_SOURCE TOOL_DIR="${PROJECT_BINARY_DIR}"
                           BENCH_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(rle-bench PRIVATE rleguard_static PkgConfig::AVCODEC PkgConfig::SWSCALE
                      PkgConfig::STB PkgConfig::PNG m)
