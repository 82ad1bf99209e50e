add_library(somnopulse_analysis STATIC)
somnopulse_add_sources(somnopulse_analysis ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(somnopulse_analysis PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(somnopulse_analysis PUBLIC SOMNOPULSE_VERSION="${PROJECT_VERSION}")
target_link_libraries(somnopulse_analysis PRIVATE Eigen3::Eigen Boost::headers TBB::tbb system::fftw3)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Vectorise loops of unknown length too, which -O2 alone does not.
    target_compile_options(somnopulse_analysis PRIVATE -fvect-cost-model=dynamic -fno-math-errno -fno-trapping-math)
endif()
