# A project of its own, built against an installed rleguard.
cmake_minimum_required(VERSION 3.21)
project(rleguard_example C)

find_package(rleguard 1.0 REQUIRED)

add_executable(decode decode.c)
target_link_libraries(decode PRIVATE rleguard::rleguard)

add_executable(decode_static decode.c)
target_link_libraries(decode_static PRIVATE rleguard::static)
