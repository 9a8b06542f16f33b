# The language, warnings and hardening. All of it is scoped to this project's directories, so a
# parent project sees none of it.
include(CheckCCompilerFlag)
include(CheckLinkerFlag)
include(CheckPIESupported)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# Our flags go before CMAKE_C_FLAGS, so that the user's have the last word.
function(rlg_prepend_flags variable)
  list(JOIN ARGN " " flags)
  set(${variable} "${flags} ${${variable}}" PARENT_SCOPE)
endfunction()

# Sets `result` to those of the flags that the compiler (step C) or the linker (step LINK) takes
# without a warning.
function(rlg_supported_flags result step)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_FLAGS -Werror)
  set(supported "")
  foreach(flag IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER "RLG_HAS${flag}" has_flag)
    if(step STREQUAL "LINK")
      check_linker_flag(C ${flag} ${has_flag})
    else()
      check_c_compiler_flag(${flag} ${has_flag})
    endif()
    if(${has_flag})
      list(APPEND supported ${flag})
    endif()
  endforeach()
  set(${result} ${supported} PARENT_SCOPE)
endfunction()

if(NOT CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  return()
endif()

set(compile_flags -Wall -Wextra -Wconversion -Wshadow -Wvla -Wstrict-prototypes
                  -Wmissing-prototypes -Wimplicit-fallthrough -Wformat=2)
if(RLG_WERROR)
  list(APPEND compile_flags -Werror)
endif()

# From the OpenSSF's Compiler Options Hardening Guide. A sanitized build gets none: they would hide
# faults from it, by zeroing variables, defining overflow and going around its interceptors.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(user_flags "${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}}")
if(RLG_HARDEN AND NOT user_flags MATCHES "-fsanitize=")
  rlg_supported_flags(hardening C
    -fstack-protector-strong -fstack-clash-protection -fcf-protection=full
    -mbranch-protection=standard -fstrict-flex-arrays=3 -ftrivial-auto-var-init=zero
    -fno-delete-null-pointer-checks -fno-strict-overflow -fno-strict-aliasing)
  list(APPEND compile_flags ${hardening})

  # glibc fortifies only optimised code.
  if(user_flags MATCHES "(^| )-O([^0]|$)" AND NOT user_flags MATCHES "_FORTIFY_SOURCE")
    list(APPEND compile_flags -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3)
  endif()

  check_pie_supported()
  rlg_supported_flags(link_flags LINK
    -Wl,-z,relro -Wl,-z,now -Wl,-z,noexecstack -Wl,--as-needed -Wl,--no-copy-dt-needed-entries)
  rlg_prepend_flags(CMAKE_EXE_LINKER_FLAGS ${link_flags})
  rlg_prepend_flags(CMAKE_SHARED_LINKER_FLAGS ${link_flags})
endif()

rlg_prepend_flags(CMAKE_C_FLAGS ${compile_flags})
