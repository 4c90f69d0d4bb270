#pragma once

#include <cloak/formats/element.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// A coarse mesh, with the origin of its cells and vertices in an ElementMesh.
  struct SplitMesh
  {
    CoarseMesh cells;
    std::vector<int> element_of_cell;
    /// This lists for each vertex the corner nodes of the edge, face or element that it is the
    /// middle of, or just its own node.
    std::vector<std::vector<int>> nodes_of_vertex;
  };

  /// Turns elements into the quadrilaterals or hexahedra that p4est needs. Unless all are such
  /// already, and of first order, each is split into one cell per corner, with the new vertices on
  /// its second-order shape. `regions` has one entry per element, and `source` starts messages. The
  /// caller must set the domain's boxes.
  SplitMesh to_coarse_mesh(ElementMesh mesh, const std::vector<Region> &regions, bool always_split,
                           const std::string &source);
} // namespace cloak
