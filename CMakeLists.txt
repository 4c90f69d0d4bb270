cmake_minimum_required(VERSION 3.21)
project(cloak VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Designs acoustic cloaks that still work when built imperfectly")

option(CLOAK_NATIVE "Use the vector instructions of this machine" OFF)
option(CLOAK_SANITIZE "Check addresses and undefined behaviour at run time" OFF)
option(CLOAK_TESTS "Define the tests, which need GoogleTest" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()

include(cmake/dependencies.cmake)

configure_file(include/cloak/version.h.in include/cloak/version.h)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS source/*.cc)
list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
add_library(cloak_library STATIC ${sources})
target_include_directories(cloak_library PUBLIC include "${PROJECT_BINARY_DIR}/include")
target_link_libraries(cloak_library PUBLIC cloak_dependencies)
target_compile_options(cloak_library PUBLIC -Wall -Wextra -Wshadow -Werror )
if(CLOAK_NATIVE)
  target_compile_options(cloak_library PUBLIC -march=native)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
    target_compile_options(cloak_library PUBLIC -mprefer-vector-width=512)
  endif()
endif()
if(CLOAK_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  target_compile_options(cloak_library PUBLIC ${sanitizers})
  target_link_options(cloak_library PUBLIC ${sanitizers})
endif()

# Only the numerical kernels gain from -O3; elsewhere it would just slow the build.
file(GLOB kernels source/base/dense_algebra.cc source/base/sparse.cc source/fem/*.cc
  source/material/*.cc source/wave/*.cc source/uncertainty/*.cc
  source/parallel/node_layout.cc source/solvers/mumps.cc source/solvers/linear_solver.cc)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_DEBUG "-Og -g1 -D_GLIBCXX_ASSERTIONS")
# Sums vectorize only if they may be reordered. NaNs and infinities keep their meaning.
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS
  "$<$<CONFIG:Release>:-O3;-fassociative-math;-fno-signed-zeros;-fno-trapping-math>")

add_executable(cloak source/main.cc)
target_link_libraries(cloak PRIVATE cloak_library)

if(CLOAK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/packaging.cmake)
