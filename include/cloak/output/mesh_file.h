#pragma once

#include <cloak/mesh/coarse_mesh.h>

#include <ostream>

namespace cloak
{
  /// Writes the mesh in Gmsh's format 2.2, with the physical groups cloak, host and pml. Shape =
  /// mesh reads it back.
  void write_gmsh(std::ostream &file, const CoarseMesh &mesh);
} // namespace cloak
