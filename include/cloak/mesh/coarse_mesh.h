#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/point.h>

#include <functional>
#include <map>

namespace cloak
{
  enum class Region
  {
    cloak,
    host,
    pml
  };

  /// Boundary ids. A cell's material id is its Region.
  constexpr int outer_boundary = 0;
  constexpr int obstacle_boundary = 1;
  constexpr int part_boundary = 2;

  /// The observed box and the absorbing layer around it.
  struct Domain
  {
    /// With a PML of one thickness, right outside the observed box.
    static Domain around(const Box &observed, const double pml_thickness, const int dimension)
    {
      return {dimension, observed, observed, observed.grown(pml_thickness, dimension)};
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

    /// The vertices of a cell's face in rising order, after a -1 for each that a line lacks.
    std::array<int, 4> face_key(int c, int face) const;
    /// Gives the obstacle's id to the faces that only one cell has, if that is such a cell.
    void mark_obstacle(const std::function<bool(int cell, int face)> &is_at_obstacle);

    /// As plain numbers, for other ranks and for checkpoints.
    std::vector<double> packed() const;
    static CoarseMesh unpack(const std::vector<double> &numbers);

    Domain domain;
    std::vector<Point> vertices;
    std::vector<int> corners;
    std::vector<Region> regions;
    /// By face_key(). All other faces with one cell are the outer boundary.
    std::map<std::array<int, 4>, int> boundary_ids;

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
