# What `cmake --install` puts where. The installed tree may be moved: no file holds its prefix.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS rleguard rleguard_static EXPORT rleguard
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/rleguard TYPE INCLUDE)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/rleguard)
write_basic_package_version_file(rleguard-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT rleguard NAMESPACE rleguard:: FILE rleguard-targets.cmake DESTINATION ${package_dir})
install(FILES cmake/rleguard-config.cmake ${PROJECT_BINARY_DIR}/rleguard-config-version.cmake
        DESTINATION ${package_dir})

file(RELATIVE_PATH libdir_to_includedir
     ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/rleguard.pc.in rleguard.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rleguard.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(NOT TARGET rle-validate)
  return()
endif()

install(TARGETS rle-validate rle-convert rle-generate)
install(FILES docs/man/rle-generate.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(share ${CMAKE_INSTALL_DATADIR})
set(completion src/tools/completion)
install(FILES docs/report.schema.json policies/clean.policy policies/repository.policy
        policies/upload.policy
        DESTINATION ${share}/rleguard)
foreach(tool rle-validate rle-convert)
  install(FILES docs/man/${tool}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${completion}/${tool}.bash RENAME ${tool}
          DESTINATION ${share}/bash-completion/completions)
  # Debian's zsh looks in the first under /usr/local, and in the second under /usr.
  install(FILES ${completion}/_${tool} DESTINATION ${share}/zsh/site-functions)
  install(FILES ${completion}/_${tool} DESTINATION ${share}/zsh/vendor-completions)
  install(FILES ${completion}/${tool}.fish DESTINATION ${share}/fish/vendor_completions.d)
endforeach()
