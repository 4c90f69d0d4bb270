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

    /// Only one cell has it, and it is not on the outer boundary.
    bool is_wall() const { return neighbour < 0 && side < 0; }

    int cell;
    /// Twice the direction in the cell, plus 1 at its upper end.
    int number;
    int neighbour = -1;
    /// Of the bounding box, numbered likewise; or the round one; or -1.
    int side = -1;
    /// Its id, once the walls are assigned. A plate has one although it has a neighbour.
    int boundary = outer_boundary;
    std::vector<int> physical_tags = {};
  };

  /// A user's mesh with its cells and their faces, for the checks of it as a whole.
  struct SurveyedMesh
  {
    /// Refuses a face that three cells have, or two on the same side of it.
    SurveyedMesh(ElementMesh file_content, std::string file_path, Ground ground);

    int dimension() const { return file.dimension; }
    const Element &element_of(const int cell) const
    {
      return file.elements[split.element_of_cell[cell]];
    }
    /// Otherwise its entities stand for the groups of cells.
    bool has_groups() const { return are_cells_grouped; }
    std::vector<int> region_tags(const int cell) const
    {
      return has_groups() ? element_of(cell).physical_tags
                          : std::vector<int>{element_of(cell).entity};
    }
    /// The box that these regions of the cells would leave free of PML.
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
    /// Out of the face's cell, with the face's measure as its length.
    Point normal_of(const MeshFace &face) const;
    std::string place(const Point &point) const { return point_text(point, dimension()); }
    /// As in "the side x = 2".
    std::string side_name(int side) const;
    [[noreturn]] void refuse(const std::string &reason) const;
    [[noreturn]] void refuse_overlap(const Point &point) const;

    std::string path;
    ElementMesh file;
    SplitMesh split;
    bool are_cells_grouped;
    /// With all its boxes at the outer boundary.
    Domain outline;
    std::vector<MeshFace> faces;
    /// Where that boundary leaves the bounding box, unless it is round.
    std::optional<Point> dent;
  };

  /// Gives the faces their sides, and the outline its shape. Returns the dent.
  std::optional<Point> find_outer_boundary(SurveyedMesh &mesh);

  /// Refuses a mesh that overlaps itself, has a seam or hanging nodes, or falls into parts. Each
  /// would act as a wall. Reports the thin walls that may be meant.
  void check_joined(const SurveyedMesh &mesh, Findings &findings);

  /// Refuses a mesh whose outer boundary is neither its bounding box nor round.
  void check_outer_boundary(const SurveyedMesh &mesh);
} // namespace cloak
