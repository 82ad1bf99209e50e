# Compiles `sources` into `target`, those of one folder as one unit.
#
# That parses Qt once a folder and not once a file, so names in anonymous namespaces must be unique within a folder.
# A file that includes a heavy library compiles alone, so that an edit to its neighbours does not pay for it.
# CMake's own unity files hold absolute paths, which would keep two checkouts from sharing a ccache.
function(somnopulse_compile_by_folder target)
    target_sources(${target} PRIVATE ${ARGN})
    list(FILTER ARGN INCLUDE REGEX "\\.cpp$")
    set(units)
    foreach(source IN LISTS ARGN)
        file(STRINGS ${source} heavy LIMIT_COUNT 1 REGEX "^#include [<\"](Eigen/|boost/|tbb/|hwy/|qcustomplot)")
        if(NOT heavy)
            cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE relative)
            cmake_path(GET relative PARENT_PATH folder)
            string(MAKE_C_IDENTIFIER ${folder} unit)
            list(APPEND units ${unit})
            string(APPEND includes_${unit} "#include \"${relative}\"\n")
            set_source_files_properties(${source} PROPERTIES HEADER_FILE_ONLY ON)
        endif()
    endforeach()
    list(REMOVE_DUPLICATES units)
    foreach(unit IN LISTS units)
        set(file ${CMAKE_CURRENT_BINARY_DIR}/units/${unit}.cpp)
        file(CONFIGURE OUTPUT ${file} CONTENT "${includes_${unit}}")
        target_sources(${target} PRIVATE ${file})
        set_source_files_properties(${file} PROPERTIES SKIP_AUTOGEN ON)
    endforeach()
endfunction()

# Adds every source under `folder` to `target`.
function(somnopulse_add_sources target folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.h)
    somnopulse_compile_by_folder(${target} ${sources})
endfunction()

# Compiles the files under resources/<name> into `target`, as ":/<name>/...".
function(somnopulse_add_resources target name)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/${name}/*)
    if(files)
        qt_add_resources(${target} ${name} PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources FILES ${files})
    endif()
endfunction()

set(SOMNOPULSE_STANDARD_HEADERS <algorithm> <array> <cmath> <functional> <map> <memory> <numeric> <optional> <span>
    <string> <vector>)
