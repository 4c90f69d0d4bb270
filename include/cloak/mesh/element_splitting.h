#pragma once

#include <cloak/formats/element.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// Cells, and where each part of them came from.
  struct SplitMesh
  {
    CoarseMesh cells;
    std::vector<int> element_of_cell;
    /// For each vertex, the corners of the elements' edge, face or volume in whose middle it lies.
    std::vector<std::vector<int>> nodes_of_vertex;
  };

  /// Turns elements into the quadrilaterals or hexahedra that p4est needs. Unless all are such
  /// already, and of first order, each is split into one cell a corner, with the new vertices on
  /// its second-order shape. The domain's box is left to the caller. `source` starts messages.
  SplitMesh to_coarse_mesh(ElementMesh mesh, const std::vector<Region> &regions, bool always_split,
                           const std::string &source);
} // namespace cloak
