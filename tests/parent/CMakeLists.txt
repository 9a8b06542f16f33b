# A project that builds rleguard inside itself, from the folder SOURCE or the git URL REPOSITORY.
cmake_minimum_required(VERSION 3.21)
project(parent C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(rleguard GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
  FetchContent_MakeAvailable(rleguard)
else()
  add_subdirectory(${SOURCE} rleguard)
endif()

add_executable(decode ${rleguard_SOURCE_DIR}/examples/decode.c)
target_link_libraries(decode PRIVATE rleguard::rleguard)

add_executable(decode_static ${rleguard_SOURCE_DIR}/examples/decode.c)
target_link_libraries(decode_static PRIVATE rleguard::static)
