# Defines cloak_dependencies: everything that we compile and link against.

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI P4EST TRILINOS LAPACK ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Cloak needs a deal.II that was built with ${feature}.")
  endif()
endforeach()

if(DEAL_II_PACKAGE_VERSION VERSION_GREATER_EQUAL 9.8)
  message(WARNING "Cloak is written for deal.II 9.4 to 9.7, and this is "
    "${DEAL_II_PACKAGE_VERSION}. Check the build with ./run tests.")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
# Asked for a version, Eigen would refuse any later major one.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Cloak needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif()
find_package(nlohmann_json 3 REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

add_library(cloak_dependencies INTERFACE)

function(require found name)
  if(NOT ${found})
    message(FATAL_ERROR "${name} was not found. Add the prefix under which it is installed to "
      "CMAKE_PREFIX_PATH. doc/clusters.md lists the libraries, and says how to build Clipper "
      "(polyclipping), which Spack lacks.")
  endif()
endfunction()

function(use_header header)
  string(MAKE_C_IDENTIFIER "${header}_DIRECTORY" directory)
  find_path(${directory} ${header} HINTS ${DEAL_II_INCLUDE_DIRS})
  require(${directory} ${header})
  target_include_directories(cloak_dependencies SYSTEM INTERFACE ${${directory}})
endfunction()

function(use_library name)
  find_library(${name}_LIBRARY NAMES ${name} ${ARGN})
  require(${name}_LIBRARY "The library ${name}")
  target_link_libraries(cloak_dependencies INTERFACE ${${name}_LIBRARY})
endfunction()

foreach(header zmumps_c.h gmsh.h muParser.h metis.h polyclipping/clipper.hpp Random123/philox.h)
  use_header(${header})
endforeach()
foreach(name zmumps dmumps mumps_common gmsh muparser metis polyclipping)
  use_library(${name})
endforeach()

file(STRINGS ${zmumps_c_h_DIRECTORY}/zmumps_c.h mumps_version REGEX "^#define MUMPS_VERSION \"")
string(REGEX MATCH "[0-9]+\\.[0-9]+" mumps_version "${mumps_version}")
if(mumps_version AND mumps_version VERSION_LESS 5.3)
  message(FATAL_ERROR "Cloak needs MUMPS 5.3 or later, and found ${mumps_version}.")
endif()

# deal.II's own flags would add -g and drop our warnings, so we take only its paths and libraries.
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(flavour DEBUG)
else()
  set(flavour RELEASE)
endif()
if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
endif()
target_include_directories(cloak_dependencies SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(cloak_dependencies INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
target_link_libraries(cloak_dependencies INTERFACE ${DEAL_II_TARGET_${flavour}}
  MPI::MPI_CXX Boost::program_options Eigen3::Eigen nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB
  ${CMAKE_DL_LIBS})
target_link_options(cloak_dependencies INTERFACE LINKER:--as-needed)

# Its headers refuse narrower vector instructions than it was built with.
if(NOT CLOAK_NATIVE)
  separate_arguments(processor UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
  list(FILTER processor INCLUDE REGEX "^-m(arch=|cpu=|tune=|avx|sse|fma|no-avx)")
  target_compile_options(cloak_dependencies INTERFACE ${processor})
endif()

# Trilinos 17 has no Epetra.
get_target_property(dealii_paths ${DEAL_II_TARGET_${flavour}} INTERFACE_INCLUDE_DIRECTORIES)
find_path(belos_directory BelosPseudoBlockGmresSolMgr.hpp
  HINTS ${DEAL_II_INCLUDE_DIRS} ${dealii_paths} PATH_SUFFIXES trilinos)
require(belos_directory "Trilinos's package Belos")
if(EXISTS "${belos_directory}/Amesos.h" AND EXISTS "${belos_directory}/Epetra_CrsMatrix.h")
  target_compile_definitions(cloak_dependencies INTERFACE CLOAK_WITH_EPETRA)
else()
  message(WARNING "This Trilinos lacks Epetra or Amesos, so Solver/Method = block direct "
    "is left out.")
endif()
