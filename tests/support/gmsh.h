#pragma once

#include <support/process.h>

namespace cloak::test
{
  /// The mesh file that the Gmsh program makes of a script for its OpenCASCADE kernel.
  std::string from_gmsh(const std::string &script, const Words &options);
} // namespace cloak::test
