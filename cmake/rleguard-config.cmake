# Gives the targets rleguard::rleguard (shared) and rleguard::static. Neither has a dependency.
include(${CMAKE_CURRENT_LIST_DIR}/rleguard-targets.cmake)
