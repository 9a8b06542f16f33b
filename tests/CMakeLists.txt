find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_support PRIVATE CORPUS_DIR="${PROJECT_SOURCE_DIR}/corpus")
target_link_libraries(test_support PUBLIC rleguard_static PkgConfig::CMOCKA)

# Each file of unit/ is a cmocka program. Each of programs/ makes inputs for the Python tests.
file(GLOB programs CONFIGURE_DEPENDS unit/*.c programs/*.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  if(name MATCHES "^test_")
    add_test(NAME ${name} COMMAND ${name})
  endif()
endforeach()
