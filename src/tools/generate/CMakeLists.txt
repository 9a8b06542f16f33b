add_executable(rle-generate main.c options.c)
target_link_libraries(rle-generate PRIVATE testkit rlg_tool_system)
set_target_properties(rle-generate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
