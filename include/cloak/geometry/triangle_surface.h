#pragma once

#include <cloak/formats/stl_file.h>
#include <cloak/geometry/spatial_index.h>
#include <optional>

namespace cloak
{
  /// Closed surfaces of triangles, whose corners run counter-clockwise as seen from outside.
  struct TriangleSurface
  {
    Facet facet(const int t) const
    {
      return {vertices[triangles[t][0]], vertices[triangles[t][1]], vertices[triangles[t][2]]};
    }
    double area() const;
    double volume() const;

    std::vector<Point> vertices;
    std::vector<std::array<int, 3>> triangles;
  };

  /// Returns a facet's normal times its area.
  inline Point area_vector(const Facet &facet)
  {
    return 0.5 * cross(facet[1] - facet[0], facet[2] - facet[0]);
  }

  /// Finds the places of a surface that are near a point, or on its own other parts.
  class SurfaceIndex
  {
  public:
    explicit SurfaceIndex(TriangleSurface triangles);

    Point nearest(const Point &x) const;
    /// Returns a place at which two triangles that share no corner cut through each other, if there
    /// is one.
    std::optional<Point> crossing() const;

  private:
    TriangleSurface surface;
    std::vector<Box> boxes;
    SpatialIndex index;
  };
} // namespace cloak
