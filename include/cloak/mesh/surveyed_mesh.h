#pragma once

#include <cloak/base/numbers.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>

namespace cloak
{
  /// A face of the coarse mesh, as its first cell sees it.
  struct MeshFace
  {
    /// Only one cell has it, and it is not on the bounding box.
    bool is_wall() const { return neighbour < 0 && side < 0; }

    int cell;
    /// Twice the direction in the cell, plus 1 at its upper end.
    int number;
    int neighbour = -1;
    /// Of the bounding box, numbered likewise, or -1.
    int side = -1;
    std::vector<int> physical_tags = {};
  };

  /// A user's mesh with its cells and their faces, for the checks of it as a whole.
  struct SurveyedMesh
  {
    /// Refuses a face that three cells have, or two on the same side of it.
    SurveyedMesh(ElementMesh file_content, std::string file_path);

    int dimension() const { return file.dimension; }
    const Element &element_of(const int cell) const
    {
      return file.elements[split.element_of_cell[cell]];
    }
    /// In lexicographic order.
    std::vector<int> vertices_of(const MeshFace &face) const;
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
    Box box;
    std::vector<MeshFace> faces;
  };

  /// Refuses a mesh that overlaps itself, has a seam or hanging nodes, or falls into parts. Each
  /// would act as a wall. Reports the thin walls that may be meant.
  void check_joined(const SurveyedMesh &mesh, Findings &findings);

  /// Refuses a mesh whose outer boundary is not its bounding box.
  void check_fills_box(const SurveyedMesh &mesh);
} // namespace cloak
