#pragma once

#include <cloak/geometry/triangle_surface.h>
#include <functional>

namespace cloak
{
  /// Tetrahedra with a positive volume.
  struct TetrahedralMesh
  {
    std::vector<Point> nodes;
    std::vector<std::array<int, 4>> tetrahedra;
  };

  /// Returns the surface with triangles of about that size, which keep its sharp edges. Where it is
  /// curved, `per_turn` of them would go round a circle. Returns nothing if Gmsh fails on it.
  std::optional<TriangleSurface> remesh_surface(const TriangleSurface &surface, double size,
                                                double per_turn);

  /// Fills the space between bodies and a surface around them with tetrahedra of about that size.
  /// The mesh's first nodes are those of `outer`, and the bodies' follow. Returns nothing if Gmsh
  /// fails.
  std::optional<TetrahedralMesh> fill_between(const TriangleSurface &bodies,
                                              const TriangleSurface &outer, double size);

  /// Moves and adds nodes until no tetrahedron reaches across the zero of a function that is about
  /// a distance. The first `n_fixed` nodes stay in place. Returns the function at the nodes, which
  /// is exactly 0 on that surface.
  std::vector<double> cut_along_level(TetrahedralMesh &mesh,
                                      const std::function<double(const Point &)> &level,
                                      int n_fixed);
} // namespace cloak
