find_package(GTest REQUIRED)
include(GoogleTest)

# Debian's Python packages belong to its own interpreter, which need not be first on the path.
find_program(CLOAK_PYTHON python3 HINTS /usr/bin)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cc)
list(FILTER test_sources EXCLUDE REGEX "/(benchmarks|faults)/[^/]*$")
add_executable(cloak_tests EXCLUDE_FROM_ALL ${test_sources})
target_include_directories(cloak_tests PRIVATE .)
target_compile_options(cloak_tests PRIVATE -O1)
target_link_libraries(cloak_tests PRIVATE cloak_library cloak_dependencies GTest::gtest)
set_target_properties(cloak_tests PROPERTIES CXX_VISIBILITY_PRESET hidden)
compile_by_folder(cloak_tests)

# Here Eigen has its own vector code, to show it at its best.
add_executable(kernel_benchmark EXCLUDE_FROM_ALL benchmarks/kernels.cc
  ../source/base/sparsity_pattern.cc)
target_include_directories(kernel_benchmark PRIVATE ../include)
target_compile_options(kernel_benchmark PRIVATE -O3 -march=native)
target_link_libraries(kernel_benchmark PRIVATE Eigen3::Eigen)

add_executable(operator_benchmark EXCLUDE_FROM_ALL benchmarks/cell_operator.cc)
target_compile_options(operator_benchmark PRIVATE -O3)
target_link_libraries(operator_benchmark PRIVATE cloak_library cloak_dependencies)

add_library(cloak_faults MODULE EXCLUDE_FROM_ALL faults/faults.cc)
target_include_directories(cloak_faults SYSTEM PRIVATE ${zmumps_c_h_DIRECTORY})
target_compile_options(cloak_faults PRIVATE ${warnings})
target_link_libraries(cloak_faults PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(cloak_tests cloak cloak_faults)

set_source_files_properties(support/program.cc PROPERTIES COMPILE_DEFINITIONS
  "CLOAK_PROGRAM=\"$<TARGET_FILE:cloak>\";CLOAK_FAULTS=\"$<TARGET_FILE:cloak_faults>\";\
CLOAK_SOURCE=\"${PROJECT_SOURCE_DIR}\";CLOAK_MPIEXEC=\"${MPIEXEC_EXECUTABLE}\";\
CLOAK_PYTHON=\"${CLOAK_PYTHON}\"")

gtest_discover_tests(cloak_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 NO_PRETTY_VALUES
  PROPERTIES TIMEOUT 1800)
