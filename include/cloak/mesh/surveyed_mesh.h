#pragma once

#include <cloak/base/numbers.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>

namespace cloak
{
  /// A face of the coarse mesh, as its first cell sees it.
  struct MeshFace
  {
    static constexpr int lowest_side = 2;
    static constexpr int round_side = 6;

    /// Returns whether the face has only one cell and is not on the outer boundary.
    bool is_wall() const { return neighbour < 0 && side < 0; }

    int cell;
    /// The face's number in the cell is twice its normal's axis, plus 1 at the upper end.
    int number;
    int neighbour = -1;
    /// The face lies on this side of the bounding box, numbered likewise, or on `round_side`. The
    /// value is -1 off the outer boundary.
    int side = -1;
    /// assign_walls() sets this boundary id. A plate has one although it has a neighbour.
    int boundary = outer_boundary;
    std::vector<int> physical_tags = {};
  };

  /// A user's mesh with its cells and all their faces, for the checks that need its connectivity.
  struct SurveyedMesh
  {
    /// Refuses a face that three cells have, or two on the same side of it.
    SurveyedMesh(ElementMesh file_content, std::string file_path, Ground ground);

    int dimension() const { return file.dimension; }
    const Element &element_of(const int cell) const
    {
      return file.elements[split.element_of_cell[cell]];
    }
    /// Returns whether any cell is in a physical group. If none is, entities serve as the groups.
    bool has_groups() const { return are_cells_grouped; }
    std::vector<int> region_tags(const int cell) const
    {
      return has_groups() ? element_of(cell).physical_tags
                          : std::vector<int>{element_of(cell).entity};
    }
    /// Returns the smallest box around the cells outside the PML, given a region for each cell.
    Box inside_of_pml(const std::vector<Region> &regions) const;

    bool is_ground(const MeshFace &face) const
    {
      return outline.has_ground() && face.side == MeshFace::lowest_side;
    }
    std::vector<int> vertices_of(const MeshFace &face) const
    {
      return split.cells.face_corners(face.cell, face.number);
    }
    Point centre_of(const MeshFace &face) const;
    /// Returns the normal out of the face's cell. Its length is the face's measure.
    Point normal_of(const MeshFace &face) const;
    std::string place(const Point &point) const { return point_text(point, dimension()); }
    /// Returns a side's name for messages, as in "the side x = 2".
    std::string side_name(int side) const;
    [[noreturn]] void refuse(const std::string &reason) const;
    [[noreturn]] void refuse_overlap(const Point &point) const;

    std::string path;
    ElementMesh file;
    SplitMesh split;
    bool are_cells_grouped;
    /// All the boxes of this domain lie at the outer boundary, so it has no PML yet.
    Domain outline;
    std::vector<MeshFace> faces;
    /// If the outer boundary is neither a box nor round, this is its deepest point inside the box.
    std::optional<Point> dent;
  };

  /// Sets the faces' sides and decides whether `outline` is round. Returns the value for `dent`.
  std::optional<Point> find_outer_boundary(SurveyedMesh &mesh);

  /// Refuses a mesh that overlaps itself, has a seam or hanging nodes, or falls into parts. Each
  /// would act as a wall. Reports the thin walls that may be meant.
  void check_joined(const SurveyedMesh &mesh, Findings &findings);

  /// Refuses a mesh whose outer boundary is neither its bounding box nor round.
  void check_outer_boundary(const SurveyedMesh &mesh);
} // namespace cloak
