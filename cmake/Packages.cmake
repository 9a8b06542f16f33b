# The targets `package` (a .deb) and `package_source` (a .tar.gz).
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_VENDOR "The rleguard authors")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)

set(CPACK_GENERATOR DEB)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER ${CPACK_PACKAGE_VENDOR})
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "rle-validate says whether a run-length image is sound, and rle-convert turns it
into PNG. librleguard, with its headers, does the same for a C program.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# CPack matches these against absolute paths, and the checkout may itself lie in a "build" folder.
string(REGEX REPLACE "[][+*?.()^$|\\]" "\\\\\\0" root "${PROJECT_SOURCE_DIR}")
string(REGEX REPLACE "[][+*?.()^$|\\]" "\\\\\\0" output "${PROJECT_BINARY_DIR}")
set(CPACK_SOURCE_IGNORE_FILES "^${root}/build[^/]*/" "^${root}/\\.git(/|$)" "^${output}/"
                              "^${root}/(node_modules|js/dist)/"
                              "/(__pycache__|\\.mypy_cache|\\.pytest_cache)/")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME rleguard-${PROJECT_VERSION})

include(CPack)
