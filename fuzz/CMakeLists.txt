# Each row of the format table gives two fuzz targets, ID and ID_structured, from each_format/.
# Each file of targets/ is one more. A line "Seeds: avi bmp" in it names the formats whose files in
# the top-level corpus/ are its seeds; "pictures" and "all" stand for those rows of the table. One
# named tool_* also gets the tools' code.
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

# The ids of the table's rows, as the lists all_ids and pictures_ids. Each id has an extension and
# a walker, and each walker has a list of its ids.
set(table ${PROJECT_SOURCE_DIR}/include/rleguard/formats.def)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(READ ${table} text)
string(REGEX REPLACE "[ \"\\\n]" "" text "${text}")
set(row "(PICTURE|ARCHIVE)\\([0-9]+,[^,]+,([^,]+),[^,]+,([^,]+),([^,]+),")
string(REGEX MATCHALL "${row}" rows "${text}")
foreach(line ${rows})
  string(REGEX MATCH "${row}" line "${line}")
  list(APPEND all_ids ${CMAKE_MATCH_2})
  set(extension_of_${CMAKE_MATCH_2} ${CMAKE_MATCH_3})
  set(walker_of_${CMAKE_MATCH_2} ${CMAKE_MATCH_4})
  list(APPEND ids_of_${CMAKE_MATCH_4} ${CMAKE_MATCH_2})
  if(CMAKE_MATCH_1 STREQUAL "PICTURE")
    list(APPEND pictures_ids ${CMAKE_MATCH_2})
  endif()
endforeach()

# Writes a list of paths for oss-fuzz/build.sh.
function(write_paths name)
  list(JOIN ARGN "\n" lines)
  string(REPLACE "${PROJECT_SOURCE_DIR}/" "" lines "${lines}")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${name} "${lines}\n")
endfunction()

# Adds the programs of one target. It starts from the files of the formats SEEDS, and from what
# earlier campaigns kept for the targets KEPT. Unless it takes a RECIPE, it also gets the mutators and
# the dictionaries of those formats.
function(add_fuzz_target name source)
  cmake_parse_arguments(PARSE_ARGV 2 arg RECIPE "" "SEEDS;KEPT")
  add_library(target_${name} OBJECT ${source})
  target_link_libraries(target_${name} PUBLIC fuzz_harness)
  set(inputs)
  set(dictionaries dictionaries/${name}.dict)
  foreach(id ${arg_SEEDS})
    if(NOT id IN_LIST all_ids)
      message(FATAL_ERROR "${source} takes seeds from ${id}, which is not in formats.def")
    endif()
    list(APPEND inputs ${PROJECT_SOURCE_DIR}/corpus/*/*.${extension_of_${id}})
    foreach(relative ${ids_of_${walker_of_${id}}})
      if(NOT arg_RECIPE)
        list(APPEND dictionaries dictionaries/${relative}.dict)
      endif()
    endforeach()
  endforeach()
  list(TRANSFORM arg_KEPT PREPEND corpus/)
  file(GLOB inputs CONFIGURE_DEPENDS ${inputs} ${arg_KEPT})
  list(REMOVE_DUPLICATES inputs)

  if(engine)
    add_executable(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE target_${name} ${engine})
    set_target_properties(fuzz_${name} PROPERTIES LINKER_LANGUAGE CXX)
    if(CMAKE_C_FLAGS MATCHES "-fsanitize=[a-z,]*memory") # see harness/msan_entry.c
      target_link_options(fuzz_${name} PRIVATE LINKER:--wrap=LLVMFuzzerTestOneInput
                          LINKER:--undefined=__wrap_LLVMFuzzerTestOneInput)
    endif()
    if(arg_SEEDS AND NOT arg_RECIPE)
      target_link_libraries(fuzz_${name} PRIVATE fuzz_mutators)
    endif()
    file(GLOB dictionaries CONFIGURE_DEPENDS ${dictionaries})
    write_paths(${name}.dictionaries ${dictionaries})
    write_paths(${name}.inputs ${inputs})
    file(APPEND ${CMAKE_CURRENT_BINARY_DIR}/targets.txt "${name}\n")
  endif()
  if(RLG_TESTS OR NOT engine)
    add_executable(replay_${name})
    target_link_libraries(replay_${name} PRIVATE target_${name} fuzz_replay)
    add_test(NAME replay_${name} COMMAND replay_${name} ${inputs})
    set_tests_properties(replay_${name} PROPERTIES LABELS replay)
  endif()
endfunction()

file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/targets.txt)
foreach(id ${all_ids})
  set(relatives ${ids_of_${walker_of_${id}}})
  add_fuzz_target(${id} each_format/plain.c SEEDS ${id} KEPT ${relatives})
  # Any bytes are a recipe, so the format's files serve as the first ones.
  list(TRANSFORM relatives APPEND _structured)
  add_fuzz_target(${id}_structured each_format/structured.c RECIPE SEEDS ${id} KEPT ${relatives})
  string(TOUPPER FORMAT=RLG_FORMAT_${id} definition)
  target_compile_definitions(target_${id} PRIVATE ${definition})
  target_compile_definitions(target_${id}_structured PRIVATE ${definition})
endforeach()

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
  file(STRINGS ${source} seeds REGEX "Seeds: " LIMIT_COUNT 1)
  string(REGEX REPLACE ".*Seeds: " "" seeds "${seeds}")
  string(REGEX MATCHALL "[a-z0-9_]+" seeds "${seeds}")
  if(seeds MATCHES "^(all|pictures)$")
    set(seeds ${${seeds}_ids})
  endif()
  add_fuzz_target(${name} ${source} SEEDS ${seeds} KEPT ${name})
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
endforeach()
