#pragma once

#include <cloak/geometry/edge_index.h>
#include <cloak/mesh/footprint.h>
#include <cloak/mesh/resolution.h>

namespace cloak
{
  /// Solid parts joined with the obstacle into the bodies that the wave meets. The Footprint must
  /// outlive this object. None of its functions is collective.
  class Layout
  {
  public:
    /// The parts' edges are divided down to `longest_edge`, so that an error can bend them.
    Layout(const Footprint &geometry, const Polygons &parts, double longest_edge);

    /// Returns the loops of the union of the parts and the obstacle, with its pockets filled.
    const Polygons &bodies() const { return all_edges.loops(); }
    /// Returns the corners of bodies(), loop after loop.
    std::vector<Point> corners() const;

    /// Returns each point's distance to the nearest edge of a part, which is positive inside a
    /// part. A contact with the obstacle or the ground does not count as an edge.
    Vector signed_distances(const std::vector<Point> &points) const;

    /// Returns whether a loop of bodies() touches neither the obstacle nor the floor.
    bool is_loose(int loop) const;

    /// Returns the displacement of each of the corners() when the parts' edges move inward by 1.
    std::vector<Point> corner_motion() const;
    /// Takes a row for each corner, with how far its edges move inward. Returns the corners'
    /// shifts, in a row for x and one for y each.
    Matrix corner_shifts(const Matrix &inward) const;
    /// Returns bodies() with its corners moved by one such column. Bodies that meet are joined by
    /// the next Layout.
    Polygons displaced(const Vector &shifts) const;
    EdgePlace nearest_wall(const Point &point) const { return all_edges.nearest(point); }

    /// Returns a mesh whose cells follow all edges.
    CoarseMesh make_mesh(const Resolution &resolution) const;

    const Footprint &footprint;
    /// Within the cloak, the mesh follows the edges of this region too.
    Polygons second_material;

  private:
    bool is_obstacles(const Point &point) const
    {
      return obstacle.nearest(point).distance < contact || footprint.domain.is_on_ground(point);
    }
    bool is_free(const Polygon &loop, const int edge) const
    {
      return !is_obstacles(0.5 * (loop[edge] + next(loop, edge)));
    }
    Polygons join(const Polygons &parts, double longest_edge) const;

    /// Two points that are nearer than this count as one.
    double contact;
    EdgeIndex obstacle;
    EdgeIndex all_edges;
    EdgeIndex free_edges;
  };
} // namespace cloak
