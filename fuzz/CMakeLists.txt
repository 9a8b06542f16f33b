# Each file of targets/ is a fuzz target. A line "Seeds: bmp dib" in it names the extensions of
# its seeds in the top-level corpus/. One named tool_* also gets the tools' code.
set(RLG_FUZZ_ENGINE "-fsanitize=fuzzer" CACHE STRING
    "What RLG_FUZZ links the targets with. If empty, they only replay files")

file(GLOB harness CONFIGURE_DEPENDS harness/*.c)
list(FILTER harness EXCLUDE REGEX "/replay.c$")
add_library(fuzz_harness STATIC ${harness})
target_include_directories(fuzz_harness PUBLIC . PRIVATE ../src)
target_link_libraries(fuzz_harness PUBLIC rleguard_static testkit)
add_subdirectory(mutators)
add_library(fuzz_replay OBJECT harness/replay.c)
target_link_libraries(fuzz_replay PUBLIC fuzz_harness)

if(RLG_FUZZ AND RLG_FUZZ_ENGINE)
  enable_language(CXX) # the engines are written in it
  separate_arguments(engine UNIX_COMMAND "${RLG_FUZZ_ENGINE}")
  set(ignorelist ${CMAKE_CURRENT_SOURCE_DIR}/ignorelist.txt)
  if(CMAKE_C_COMPILER_ID MATCHES "Clang" AND CMAKE_C_FLAGS MATCHES "-fsanitize=address,undefined")
    target_compile_options(rleguard_objects PRIVATE -fsanitize-ignorelist=${ignorelist})
    # UBSan's checks make the reader's functions look too large to inline. Once they are inlined,
    # the compiler can prove most of those checks needless.
    target_compile_options(rleguard_objects PRIVATE "SHELL:-mllvm -inline-threshold=3000"
                           "SHELL:-mllvm -inlinehint-threshold=6000")
  endif()
  if(CMAKE_C_FLAGS MATCHES "fuzzer-no-link")
    # The library has no recursion, so the depth of its stack tells the engine nothing.
    target_compile_options(rleguard_objects PRIVATE -fno-sanitize-coverage=stack-depth
                           -fsanitize-coverage-ignorelist=${ignorelist})
    # The oracle's own branches would only slow the engine and mislead it.
    # It keeps ASan, which checks the pointers that the library gives it. The replayers of the
    # sanitized tests check its arithmetic.
    target_compile_options(fuzz_harness PRIVATE -fno-sanitize=fuzzer-no-link,undefined,integer)
    # It only picks the settings, and reads nothing that the library wrote.
    set_property(SOURCE harness/settings.c APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=address)
    # The engine also learns nothing from the branches that copy a message's text or set an option.
    set_property(SOURCE ../src/core/text.c ../src/core/codes.c ../src/api/context.c
                 TARGET_DIRECTORY rleguard_objects
                 APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link)
    # libFuzzer traces comparisons to guess fields of several bytes. These files compare in
    # tight loops, and tracing them, with UBSan's own comparisons, would take a quarter of the time.
    file(GLOB untraced ../src/pixels/*.c ../src/api/pull.c ../src/core/report.c
         ../src/formats/*/paint.c ../src/formats/*/fast*.c ../src/formats/rle_dib/tokens.c
         ../src/formats/microsoft/rle.c ../src/formats/microsoft/uncompressed.c
         ../src/formats/tbmp/stream.c ../src/containers/pe/sections.c
         ../src/containers/pe/duplicates.c ../src/containers/pe/names.c
         ../src/containers/pe/tree.c ../src/containers/spans.c
         ../src/formats/*/clean.c ../src/*/*/write*.c ../src/formats/rle_dib/search.c
         ../src/formats/tbmp/compress.c)
    set_property(SOURCE ${untraced} TARGET_DIRECTORY rleguard_objects
                 APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
  endif()
endif()

# The seeds of a target, and the folder of what earlier campaigns kept for it.
function(find_inputs name result)
  set(source ${CMAKE_CURRENT_SOURCE_DIR}/targets/${name}.c)
  file(STRINGS ${source} line REGEX "Seeds: " LIMIT_COUNT 1)
  string(REGEX REPLACE ".*Seeds: " "" line "${line}")
  string(REGEX MATCHALL "[a-z0-9]+" extensions "${line}")
  set(inputs)
  foreach(extension ${extensions})
    file(GLOB seeds CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/corpus/valid/*.${extension}
         ${PROJECT_SOURCE_DIR}/corpus/invalid/*.${extension})
    list(APPEND inputs ${seeds})
  endforeach()
  file(GLOB kept CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
  set(${result} ${inputs} ${kept} PARENT_SCOPE)
endfunction()

# The target ffmpeg is built only where FFmpeg's libraries are installed and can be used. MSan
# would take all that they write for uninitialised.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND AND NOT CMAKE_CROSSCOMPILING
   AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize=[a-z,]*memory")
  pkg_check_modules(FFMPEG QUIET IMPORTED_TARGET libavformat>=59 libavcodec libavutil)
endif()
if(FFMPEG_FOUND)
  # They may be for another word size or C library than this build.
  include(CheckSymbolExists)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::FFMPEG)
  check_symbol_exists(avformat_open_input libavformat/avformat.h RLG_FFMPEG_LINKS)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()

file(GLOB sources CONFIGURE_DEPENDS targets/*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "^tool_" AND (NOT TARGET rlg_tool_text
     OR (name STREQUAL "tool_png" AND NOT RLG_PNG)
     OR (name STREQUAL "tool_policy" AND NOT RLG_POLICY)
     OR (name STREQUAL "tool_baseline" AND NOT (RLG_BASELINE AND RLG_SHA256))))
    continue()
  endif()
  if(name STREQUAL "ffmpeg" AND NOT (FFMPEG_FOUND AND RLG_FFMPEG_LINKS))
    file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/${name}.inputs)
    continue()
  endif()
  add_library(target_${name} OBJECT ${source})
  target_link_libraries(target_${name} PUBLIC fuzz_harness)
  if(name MATCHES "^tool_")
    target_link_libraries(target_${name} PUBLIC rlg_tool_run)
  endif()
  if(name STREQUAL "tool_png")
    target_sources(target_tool_png PRIVATE ../src/tools/convert/png_writer.c)
    target_link_libraries(target_tool_png PUBLIC PkgConfig::PNG PkgConfig::DEFLATE)
  elseif(name STREQUAL "tool_baseline")
    target_link_libraries(target_tool_baseline PUBLIC PkgConfig::JANSSON)
  endif()
  if(name STREQUAL "ffmpeg")
    target_link_libraries(target_ffmpeg PUBLIC PkgConfig::FFMPEG)
  endif()
  find_inputs(${name} inputs)

  if(engine)
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE target_${name} ${engine})
    set_target_properties(fuzz_${name} PROPERTIES LINKER_LANGUAGE CXX)
    if(inputs MATCHES "/corpus/valid/" AND NOT name MATCHES "_structured$") # it takes plain files
      target_link_libraries(fuzz_${name} PRIVATE fuzz_mutators)
    endif()
    list(JOIN inputs "\n" lines)
    string(REPLACE "${PROJECT_SOURCE_DIR}/" "" lines "${lines}")
    file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${name}.inputs "${lines}\n") # for oss-fuzz/build.sh
  endif()
  if(RLG_TESTS OR NOT engine)
    add_executable(replay_${name})
    target_link_libraries(replay_${name} PRIVATE target_${name} fuzz_replay)
    add_test(NAME replay_${name} COMMAND replay_${name} ${inputs})
    set_tests_properties(replay_${name} PROPERTIES LABELS replay)
  endif()
endforeach()
