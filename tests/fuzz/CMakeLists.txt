# Built by tests/fuzz/run, with Clang, in a build folder of its own.
option(SOMNOPULSE_FUZZ "Instrument the io layer for libFuzzer" OFF)
if(SOMNOPULSE_FUZZ)
    # Tracing comparisons of integers takes a third of the time, and these formats are mostly text.
    target_compile_options(somnopulse_io PRIVATE -O1 -fsanitize=fuzzer-no-link,float-cast-overflow
        -fno-sanitize-coverage=trace-cmp)
    add_executable(somnopulse_fuzz fuzz_targets.cpp)
    target_link_libraries(somnopulse_fuzz PRIVATE somnopulse_io)
    target_link_options(somnopulse_fuzz PRIVATE -fsanitize=fuzzer)
endif()
