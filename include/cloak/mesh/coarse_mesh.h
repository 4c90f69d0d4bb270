#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/point.h>

namespace cloak
{
  enum class Region
  {
    cloak,
    host,
    pml
  };

  /// The observed box and the absorbing layer around it.
  struct Domain
  {
    /// With a PML of one thickness, right outside the observed box.
    static Domain around(const Box &observed, const double pml_thickness, const int dimension)
    {
      return {dimension, observed, observed, observed.grown(pml_thickness, dimension)};
    }

    /// Whether the centre of a boundary face lies on the outside of the PML, and not on the
    /// obstacle.
    bool is_outer_boundary(const Point &centre) const
    {
      return outer.excess(centre, dimension) > -1e-6 * norm(outer.extent());
    }

    /// From the middle to the nearest PML.
    double half_width() const { return -undamped.excess(undamped.centre(), dimension); }

    int dimension = 2;
    Box observed;
    /// The PML lies between these two.
    Box undamped;
    Box outer;
  };

  /// The quadrilaterals or hexahedra that become the roots of the p4est forest, and how to refine
  /// them.
  struct CoarseMesh
  {
    int corners_per_cell() const { return domain.dimension == 2 ? 4 : 8; }
    int n_cells() const { return count(regions); }
    const int *cell(const int c) const
    {
      return &corners[static_cast<std::size_t>(c) * corners_per_cell()];
    }
    Point cell_centre(int c) const;
    double longest_edge(int c) const;

    /// Adds a cell with its corners in lexicographic order, mirrored if it is inside out.
    /// Returns false if it is flat or not convex at a corner.
    bool add_cell(std::vector<int> cell_corners, Region region);

    /// As plain numbers, for other ranks and for checkpoints.
    std::vector<double> packed() const;
    static CoarseMesh unpack(const std::vector<double> &numbers);

    Domain domain;
    std::vector<Point> vertices;
    std::vector<int> corners;
    std::vector<Region> regions;

    /// Above zero, the cloak is a ball of this radius about the origin, and its cells are curved.
    double ball_radius = 0;
    bool has_round_obstacle = false;

    /// The first mesh has at least these levels, and no edge longer than these sizes.
    int host_level = 0;
    int cloak_level = 0;
    double host_size = HUGE_VAL;
    double cloak_size = HUGE_VAL;
  };
} // namespace cloak
