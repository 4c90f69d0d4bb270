#pragma once

#include <cloak/base/dense.h>
#include <cloak/geometry/domain.h>

#include <functional>
#include <map>

namespace cloak
{
  /// A cell's material id. Those from `fluid` on count through the geometry's other fluids.
  enum class Region
  {
    /// Only while a user's mesh is prepared.
    cut_out = -1,
    cloak,
    host,
    pml,
    fluid
  };
  inline Region fluid_region(const int fluid)
  {
    return static_cast<Region>(static_cast<int>(Region::fluid) + fluid);
  }
  /// Negative for the other regions.
  inline int fluid_of(const Region region)
  {
    return static_cast<int>(region) - static_cast<int>(Region::fluid);
  }

  /// Boundary ids. The outer boundary includes the ground, which only the spaces tell from it. They
  /// also give the border of another fluid an id.
  constexpr int outer_boundary = 0;
  constexpr int obstacle_boundary = 1;
  constexpr int part_boundary = 2;
  constexpr int ground_boundary = -1;
  constexpr int fluid_boundary = -2;
  /// Of a place in the geometry's walls.
  inline int wall_boundary(const int wall)
  {
    return wall == 0 ? obstacle_boundary : part_boundary + wall;
  }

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

    /// In lexicographic order.
    std::vector<int> face_corners(int c, int face) const;
    /// The vertices of a cell's face in rising order, after a -1 for each that a line lacks.
    std::array<int, 4> face_key(int c, int face) const;
    /// Each as its cell and its number there.
    std::map<std::array<int, 4>, std::pair<int, int>> faces_with_one_cell() const;
    bool is_on_ground(const std::array<int, 4> &face) const;
    /// Gives the obstacle's id to those that are off the ground, if they are of such a cell.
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
    std::vector<double> fluid_sizes;
    double size_in(const Region region) const
    {
      return region == Region::cloak ? cloak_size
             : fluid_of(region) < 0  ? host_size
                                     : fluid_sizes.at(fluid_of(region));
    }
  };
} // namespace cloak
