# The inputs are made with the test kit's writers.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(rle-bench ${sources})
target_include_directories(rle-bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(rle-bench PRIVATE _GNU_SOURCE TOOL_DIR="${PROJECT_BINARY_DIR}"
                           BENCH_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(rle-bench PRIVATE testkit PkgConfig::AVCODEC PkgConfig::SWSCALE
                      PkgConfig::STB PkgConfig::PNG m)
