# rlg_require(NAME MODULE PACKAGE OPTION) makes the target PkgConfig::NAME from a pkg-config module,
# or stops with the Debian package that has it and the option that does without it.
function(rlg_require name module package option)
  find_package(PkgConfig QUIET)
  if(NOT PKG_CONFIG_FOUND)
    message(FATAL_ERROR "pkg-config is needed to find ${module}. Install it (on Debian: "
                        "apt install pkg-config ${package}), or configure with -D${option}=OFF.")
  endif()
  string(REPLACE " " ";" modules "${module}")
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${modules})
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "${module} was not found. Install it (on Debian: apt install ${package}), "
                        "or configure with -D${option}=OFF.")
  endif()
endfunction()

if(RLG_TOOLS AND RLG_PNG)
  rlg_require(PNG libpng libpng-dev RLG_PNG)
endif()
if(RLG_TOOLS AND RLG_SANDBOX)
  rlg_require(SECCOMP libseccomp libseccomp-dev RLG_SANDBOX)
  include(CheckSymbolExists)
  check_symbol_exists(LANDLOCK_CREATE_RULESET_VERSION linux/landlock.h RLG_HAS_LANDLOCK_HEADER)
  check_symbol_exists(SYS_landlock_create_ruleset sys/syscall.h RLG_HAS_LANDLOCK_CALLS)
  if(NOT RLG_HAS_LANDLOCK_HEADER OR NOT RLG_HAS_LANDLOCK_CALLS)
    # Forget the answers, so that the next attempt sees newly installed headers.
    unset(RLG_HAS_LANDLOCK_HEADER CACHE)
    unset(RLG_HAS_LANDLOCK_CALLS CACHE)
    message(FATAL_ERROR "The headers for Landlock were not found. Install those of Linux 5.13 or "
                        "later (on Debian: apt install linux-libc-dev), or configure with "
                        "-DRLG_SANDBOX=OFF.")
  endif()
endif()
if(RLG_TOOLS AND RLG_SHA256)
  rlg_require(NETTLE nettle nettle-dev RLG_SHA256)
endif()
if(RLG_TESTS)
  rlg_require(CMOCKA cmocka libcmocka-dev RLG_TESTS)
endif()
if(RLG_BENCH)
  rlg_require(AVCODEC "libavcodec libavutil" libavcodec-dev RLG_BENCH)
  rlg_require(SWSCALE libswscale libswscale-dev RLG_BENCH)
  rlg_require(STB stb libstb-dev RLG_BENCH)
endif()
