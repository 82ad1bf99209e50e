set(SOMNOPULSE_SANITIZERS "" CACHE STRING "A value for -fsanitize, such as address,undefined")
option(SOMNOPULSE_QUICK_BUILD "Leave ui and app unoptimised, for a short edit and build cycle" OFF)

find_program(CCACHE ccache)
if(CCACHE)
    # The sloppiness lets ccache store files that use a precompiled header.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD AND NOT SOMNOPULSE_SANITIZERS)
    add_link_options(-fuse-ld=mold)
endif()

if(NOT MSVC)
    set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
    # No fused multiply-add, so that results are the same on every processor.
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Wno-missing-field-initializers
        -ffp-contract=off -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 reports an overlap inside std::string's operator+ that cannot happen (GCC bug 105329).
    add_compile_options(-Wno-restrict)
endif()

if(SOMNOPULSE_SANITIZERS)
    add_compile_options(-fsanitize=${SOMNOPULSE_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_compile_definitions(_GLIBCXX_ASSERTIONS SOMNOPULSE_SANITIZED)
    add_link_options(-fsanitize=${SOMNOPULSE_SANITIZERS})
endif()
