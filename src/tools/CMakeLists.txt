# Each folder imports only from those before it here.
#   text/    Parses command lines and lists, and formats reports. It makes no system call and needs no
#            other library, so that it can be fuzzed.
#   system/  Files, threads, the terminal and the sandbox.
#   run/     The path from inputs to report, which both tools take.
#   validate/ and convert/  What each tool does with an input.
file(GLOB text_sources CONFIGURE_DEPENDS text/*.c)
add_library(rlg_tool_text STATIC ${text_sources})
target_include_directories(rlg_tool_text PUBLIC .)
target_compile_definitions(rlg_tool_text PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(rlg_tool_text PUBLIC rleguard_static)

find_package(Threads REQUIRED)
add_library(rlg_tool_system STATIC system/console.c system/input.c system/io.c system/pages.c
            system/pool.c)
target_compile_definitions(rlg_tool_system PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64 _TIME_BITS=64
                           RLG_PNG=$<BOOL:${RLG_PNG}> RLG_SHA256=$<BOOL:${RLG_SHA256}>)
target_link_libraries(rlg_tool_system PUBLIC rlg_tool_text Threads::Threads)
if(RLG_SANDBOX)
  target_sources(rlg_tool_system PRIVATE system/descriptors.c system/instrumentation.c
                 system/sandbox.c system/syscall_filter.c)
  target_link_libraries(rlg_tool_system PRIVATE PkgConfig::SECCOMP)
else()
  target_sources(rlg_tool_system PRIVATE system/no_sandbox.c)
endif()

file(GLOB run_sources CONFIGURE_DEPENDS run/*.c)
list(FILTER run_sources EXCLUDE REGEX "baseline_file\\.c$")
add_library(rlg_tool_run STATIC ${run_sources})
target_link_libraries(rlg_tool_run PUBLIC rlg_tool_system)
if(RLG_SHA256)
  target_link_libraries(rlg_tool_run PRIVATE PkgConfig::NETTLE)
endif()
target_compile_definitions(rlg_tool_run PRIVATE RLG_POLICY=$<BOOL:${RLG_POLICY}>)
if(RLG_POLICY)
  target_link_libraries(rlg_tool_run PRIVATE PkgConfig::INIH)
endif()
if(RLG_BASELINE AND RLG_SHA256)
  target_sources(rlg_tool_run PRIVATE run/baseline_file.c)
  target_link_libraries(rlg_tool_run PRIVATE PkgConfig::JANSSON)
else()
  target_sources(rlg_tool_run PRIVATE run/no_baseline_file.c)
endif()

add_executable(rle-validate validate/main.c)
target_link_libraries(rle-validate PRIVATE rlg_tool_run)

file(GLOB convert_sources CONFIGURE_DEPENDS convert/*.c)
list(FILTER convert_sources EXCLUDE REGEX "/png_(reader|writer)\\.c$")
add_executable(rle-convert ${convert_sources})
target_link_libraries(rle-convert PRIVATE rlg_tool_run)
if(RLG_PNG)
  target_sources(rle-convert PRIVATE convert/png_reader.c convert/png_writer.c)
  target_link_libraries(rle-convert PRIVATE PkgConfig::PNG PkgConfig::DEFLATE)
endif()

set_target_properties(rle-validate rle-convert PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(RLG_TESTS AND RLG_SANDBOX)
  add_executable(sandbox_probe ${PROJECT_SOURCE_DIR}/tests/tools/sandbox_probe.c)
  target_link_libraries(sandbox_probe PRIVATE rlg_tool_system)
  add_executable(failing_kernel ${PROJECT_SOURCE_DIR}/tests/tools/failing_kernel.c)
  target_compile_definitions(failing_kernel PRIVATE _GNU_SOURCE)
  target_link_libraries(failing_kernel PRIVATE PkgConfig::SECCOMP)
  set_target_properties(sandbox_probe failing_kernel PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endif()
