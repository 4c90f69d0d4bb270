#pragma once

#include <cloak/input/gmsh_file.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// Turns elements into the quadrilaterals or hexahedra that p4est needs. Unless all are such
  /// already, and of first order, each is split into one cell a corner, with the new vertices on
  /// its second-order shape. The domain's box is left to the caller. `source` starts messages.
  CoarseMesh to_coarse_mesh(ElementMesh mesh, const std::vector<Region> &regions, bool always_split,
                            const std::string &source);
} // namespace cloak
