#pragma once

#include <cloak/geometry/edge_index.h>
#include <cloak/mesh/footprint.h>
#include <cloak/mesh/resolution.h>

namespace cloak
{
  /// Solid parts in their place: with the obstacle, they are the bodies that the wave meets.
  class Layout
  {
  public:
    /// The parts' edges are divided down to `longest_edge`, so that an error can bend them.
    Layout(const Footprint &geometry, const Polygons &parts, double longest_edge);

    /// Of the union with the obstacle, in which pockets are filled.
    const Polygons &bodies() const { return all_edges.loops(); }
    /// Loop after loop.
    std::vector<Point> corners() const;

    /// Positive inside a part. A contact with the obstacle or the ground is no edge.
    Vector signed_distances(const std::vector<Point> &points) const;

    /// How far each corner moves when the parts' edges move inward by a unit.
    Polygons corner_motion() const;
    /// The parts' bodies, with their edges moved inward by a value at each corner.
    Polygons displaced(const Vector &inward) const;
    EdgePlace nearest_wall(const Point &point) const { return all_edges.nearest(point); }

    /// A mesh whose cells follow all edges.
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

    /// Nearer than this, two points are one.
    double contact;
    EdgeIndex obstacle;
    EdgeIndex all_edges;
    EdgeIndex free_edges;
  };
} // namespace cloak
