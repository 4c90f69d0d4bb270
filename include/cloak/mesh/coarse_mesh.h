#pragma once

#include <cloak/base/dense.h>
#include <cloak/geometry/domain.h>
#include <cloak/geometry/triangle_surface.h>

#include <functional>
#include <map>

namespace cloak
{
  /// A cell's material id. Entry i of GeometrySettings::fluids has the id `fluid` + i.
  enum class Region
  {
    /// This marks cells to be removed, and occurs only while a user's mesh is prepared.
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
  /// Returns the index of a region's fluid, which is negative for the cloak, the host and the PML.
  inline int fluid_of(const Region region)
  {
    return static_cast<int>(region) - static_cast<int>(Region::fluid);
  }

  /// These are the boundary ids. The mesh counts the ground as outer boundary. The negative ids are
  /// given only by the Discretization, to the ground and to the border of another fluid.
  constexpr int outer_boundary = 0;
  constexpr int obstacle_boundary = 1;
  constexpr int part_boundary = 2;
  /// A fluid meets an elastic solid here. No wall has so high an id.
  constexpr int solid_boundary = 10000;
  constexpr int ground_boundary = -1;
  constexpr int fluid_boundary = -2;
  /// Returns the boundary id for an index into GeometrySettings::walls.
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
    /// Returns the least volume that the unit vectors along the edges span at any of a cell's
    /// corners. It is 1 for a box, and not above 0 for a cell that is flat or folded.
    double least_corner_sine(int c) const;

    /// Adds a cell with its corners in lexicographic order, mirrored if it is inside out.
    /// Returns false if it is flat or not convex at a corner.
    bool add_cell(std::vector<int> cell_corners, Region region);

    /// Returns the vertices of a cell's face in lexicographic order.
    std::vector<int> face_corners(int c, int face) const;
    /// Returns the sorted vertices of a cell's face. In 2D the first two entries are -1.
    std::array<int, 4> face_key(int c, int face) const;
    /// Maps the face_key() of each boundary face to its cell and its number in that cell.
    std::map<std::array<int, 4>, std::pair<int, int>> faces_with_one_cell() const;
    bool is_on_ground(const std::array<int, 4> &face) const;
    /// Gives the obstacle's id to the boundary faces off the ground that the predicate accepts.
    void mark_obstacle(const std::function<bool(int cell, int face)> &is_at_obstacle);

    /// An elastic solid chooses its own cell sizes for each frequency. So its entry in
    /// `fluid_sizes` is this value, which also tells it from a fluid.
    static constexpr double size_of_solid = 0;
    bool is_solid(const Region region) const
    {
      return fluid_of(region) >= 0 && fluid_sizes.at(fluid_of(region)) == size_of_solid;
    }
    bool has_solids() const;
    /// Returns the cells of the elastic solids, or all others. The faces between them become
    /// boundary.
    CoarseMesh part(bool of_solids) const;

    /// Serializes the mesh as plain numbers, for other ranks and for checkpoints.
    std::vector<double> packed() const;
    static CoarseMesh unpack(const std::vector<double> &numbers);

    Domain domain;
    std::vector<Point> vertices;
    std::vector<int> corners;
    std::vector<Region> regions;
    /// The key is a face_key(). Boundary faces that are not listed are the outer boundary.
    std::map<std::array<int, 4>, int> boundary_ids;

    /// If this is positive, the cloak is a ball of this radius about the origin, with curved cells.
    double ball_radius = 0;
    bool has_round_obstacle = false;

    /// The first mesh has at least these levels, and no edge longer than these sizes.
    int host_level = 0;
    int cloak_level = 0;
    double host_size = HUGE_VAL;
    double cloak_size = HUGE_VAL;
    /// The longest edge in each fluid other than the host, or size_of_solid.
    std::vector<double> fluid_sizes;
    /// Each of the wave's cells in the cloak holds this many cells of the design and the noise
    /// along each edge.
    int subdivisions = 1;
    /// If the obstacle was given as a surface, the cells at its wall are curved onto that.
    TriangleSurface surface;

    bool is_curved() const
    {
      return ball_radius > 0 || domain.is_tight() || !surface.triangles.empty();
    }
    int subcells_per_cell() const
    {
      return subdivisions * subdivisions * (domain.dimension == 3 ? subdivisions : 1);
    }

    double size_in(const Region region) const
    {
      return region == Region::cloak ? cloak_size
             : fluid_of(region) < 0  ? host_size
                                     : fluid_sizes.at(fluid_of(region));
    }
  };
} // namespace cloak
