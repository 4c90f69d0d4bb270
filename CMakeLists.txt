cmake_minimum_required(VERSION 3.21)
project(cloak VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Designs acoustic cloaks that still work when built imperfectly")

option(CLOAK_NATIVE "Use the vector instructions of this machine" OFF)
option(CLOAK_SANITIZE "Check addresses and undefined behaviour at run time" OFF)
option(CLOAK_BY_FOLDER "Compile each folder as one unit, which halves a clean build" ON)
option(CLOAK_TESTS "Define the tests, which need GoogleTest" OFF)
option(CLOAK_BINDINGS "Define the Python package, which needs pybind11" OFF)
option(CLOAK_WERROR "Make warnings errors, for developers and CI" "$ENV{CLOAK_WERROR}")
option(CLOAK_ASSERTIONS "Keep our own assertions in a Release build" "$ENV{CLOAK_ASSERTIONS}")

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

# The usual linker takes over ten seconds to read the symbols of deal.II's 150 libraries.
include(CheckLinkerFlag)
if(NOT CMAKE_LINKER_TYPE AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld")
  check_linker_flag(CXX -fuse-ld=mold CLOAK_LINKS_WITH_MOLD)
  add_link_options($<$<BOOL:${CLOAK_LINKS_WITH_MOLD}>:-fuse-ld=mold>)
endif()

include(cmake/dependencies.cmake)
include(cmake/units.cmake)

configure_file(include/cloak/version.h.in include/cloak/version.h)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS source/*.cc)
list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
# Only the numerical kernels gain from -O3; elsewhere it would just slow the build.
set(kernel_pattern "/source/(fem|material|wave|uncertainty)/|/(edge_noise|mesh_motion|sparse|node_layout|mumps|multifrontal|substructuring|interface_solver|linear_solver|unknowns|jacobi|gmres|two_grid_cycle|iterative_solver)\\.cc$")
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "${kernel_pattern}")
list(REMOVE_ITEM sources ${kernels})
# Most of the code in these folders builds text, and runs once. -O1 compiles it far sooner than -O2.
set(frontend ${sources})
list(FILTER frontend INCLUDE REGEX "/source/(driver|output|parameters|report)/[^/]*$")
list(REMOVE_ITEM sources ${frontend})
add_library(cloak_kernels OBJECT ${kernels})
add_library(cloak_frontend OBJECT ${frontend})
add_library(cloak_library STATIC ${sources} $<TARGET_OBJECTS:cloak_kernels>
  $<TARGET_OBJECTS:cloak_frontend>)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -D_GLIBCXX_ASSERTIONS")
# Sums vectorize only if they may be reordered. NaNs and infinities keep their meaning.
target_compile_options(cloak_kernels PRIVATE
  "$<$<CONFIG:Release>:-O3;-fassociative-math;-fno-signed-zeros;-fno-trapping-math>")
target_compile_options(cloak_frontend PRIVATE $<$<CONFIG:Release>:-O1>)

# Eigen calls BLAS by its Fortran names, since the C names can bind to GSL's slow version.
# Eigen's products go to the BLAS, and its loops to the compiler's vectorizer: its own intrinsics
# are slow to compile and make GCC warn. Gmsh has an Eigen too, which must not bind to ours.
target_compile_definitions(cloak_dependencies INTERFACE EIGEN_USE_BLAS EIGEN_DONT_VECTORIZE)
# Epetra's headers announce its end with #warning, which -isystem does not silence.
set(warnings -Wall -Wextra -Wshadow -Wno-cpp $<$<BOOL:${CLOAK_WERROR}>:-Werror>)
target_compile_options(cloak_dependencies INTERFACE ${warnings})
set(library_parts cloak_kernels cloak_frontend cloak_library)
foreach(target ${library_parts})
  # The Python module links the same objects as the program.
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PUBLIC include "${PROJECT_BINARY_DIR}/include")
  # Users see only application.h and problem.h, so their own Eigen gets none of our settings.
  target_link_libraries(${target} PRIVATE cloak_dependencies PUBLIC MPI::MPI_CXX)
  if(CLOAK_NATIVE)
    target_compile_options(${target} PUBLIC -march=native)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
      target_compile_options(${target} PUBLIC -mprefer-vector-width=512)
    endif()
  endif()
  if(CLOAK_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
    target_compile_options(${target} PUBLIC ${sanitizers} -g1)
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
  compile_by_folder(${target})
endforeach()

# With DEBUG, deal.II's own headers would no longer match its release library.
if(CLOAK_ASSERTIONS AND flavour STREQUAL "RELEASE")
  foreach(target ${library_parts})
    target_compile_definitions(${target} PRIVATE DEBUG)
  endforeach()
  set(on_deal_ii ${sources} ${kernels} ${frontend})
  list(FILTER on_deal_ii INCLUDE REGEX
    "/(block_system|discretization|environment|block_direct_solver|grid|parameter_values|paraview|elastic_bodies|solid_mesh|solid_system|solid_file)\\.cc$")
  set_source_files_properties(${on_deal_ii} PROPERTIES COMPILE_OPTIONS -UDEBUG)
endif()

add_executable(cloak source/main.cc)
target_link_libraries(cloak PRIVATE cloak_library)
target_compile_options(cloak PRIVATE ${warnings})

if(CLOAK_BINDINGS)
  add_subdirectory(python)
endif()

if(CLOAK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/packaging.cmake)
