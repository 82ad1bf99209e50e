add_executable(somnopulse)
somnopulse_add_sources(somnopulse ${CMAKE_CURRENT_SOURCE_DIR})
set_target_properties(somnopulse PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(somnopulse PRIVATE somnopulse_ui)
