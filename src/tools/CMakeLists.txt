# core/ only turns bytes into bytes: it makes no system call and needs no other library, so that it
# can be fuzzed. system/ is what both tools need of the operating system.
file(GLOB core_sources CONFIGURE_DEPENDS core/*.c)
add_library(rlg_tool_core STATIC ${core_sources})
target_include_directories(rlg_tool_core PUBLIC .)
target_compile_definitions(rlg_tool_core PRIVATE _POSIX_C_SOURCE=200809L)
target_link_libraries(rlg_tool_core PUBLIC rleguard_static)

find_package(Threads REQUIRED)
add_library(rlg_tool_system STATIC system/bulk.c system/checker.c system/console.c system/input.c
            system/io.c system/pool.c system/session.c)
target_compile_definitions(rlg_tool_system PUBLIC _GNU_SOURCE _FILE_OFFSET_BITS=64 _TIME_BITS=64
                           RLG_PNG=$<BOOL:${RLG_PNG}> RLG_SHA256=$<BOOL:${RLG_SHA256}>)
target_link_libraries(rlg_tool_system PUBLIC rlg_tool_core Threads::Threads)
if(RLG_SANDBOX)
  target_sources(rlg_tool_system PRIVATE system/descriptors.c system/instrumentation.c
                 system/sandbox.c system/syscall_filter.c)
  target_link_libraries(rlg_tool_system PRIVATE PkgConfig::SECCOMP)
else()
  target_sources(rlg_tool_system PRIVATE system/no_sandbox.c)
endif()

add_executable(rle-validate validate/main.c validate/sources.c validate/tree.c)
target_link_libraries(rle-validate PRIVATE rlg_tool_system)
if(RLG_SHA256)
  target_link_libraries(rle-validate PRIVATE PkgConfig::NETTLE)
endif()

add_executable(rle-convert convert/batch.c convert/delivery.c convert/file_names.c convert/main.c
               convert/pictures.c convert/plan.c convert/protected_files.c convert/signals.c
               convert/table.c convert/to_rle_dib.c)
target_link_libraries(rle-convert PRIVATE rlg_tool_system)
if(RLG_PNG)
  target_sources(rle-convert PRIVATE convert/png_codec.c)
  target_link_libraries(rle-convert PRIVATE PkgConfig::PNG)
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
