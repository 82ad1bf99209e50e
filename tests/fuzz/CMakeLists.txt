# Built by tests/fuzz/run, with Clang, in a build folder of its own.
option(SOMNOPULSE_FUZZ "Instrument the io layer for libFuzzer" OFF)
if(SOMNOPULSE_FUZZ)
    target_compile_options(somnopulse_io PRIVATE -O1 -fsanitize=fuzzer-no-link,float-cast-overflow)
    add_executable(somnopulse_fuzz fuzz_targets.cpp)
    target_link_libraries(somnopulse_fuzz PRIVATE somnopulse_io)
    target_link_options(somnopulse_fuzz PRIVATE -fsanitize=fuzzer)
endif()
