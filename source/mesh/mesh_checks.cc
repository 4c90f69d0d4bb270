#include <cloak/base/disjoint_sets.h>
#include <cloak/base/errors.h>
#include <cloak/geometry/spatial_index.h>
#include <cloak/mesh/cell_lattice.h>
#include <cloak/mesh/group_names.h>
#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  namespace
  {
    constexpr const char *how_to_join =
      "Join the regions so that they share all nodes there, as with BooleanFragments or Coherence.";

    class CellFinder
    {
    public:
      explicit CellFinder(const CoarseMesh &mesh)
        : cells{mesh.domain.dimension, 1, {}, mesh.regions}
      {
        std::vector<Box> boxes(mesh.n_cells());
        for (const int vertex : mesh.corners)
        {
          boxes[cells.points.size() >> cells.dimension].include(mesh.vertices[vertex]);
          cells.points.push_back(mesh.vertices[vertex]);
        }
        index.emplace(boxes);
      }

      /// Returns a cell other than `own` that holds the point, or -1.
      int other_cell_at(const Point &point, const int own) const
      {
        for (const int cell : index->overlapping({point, point}))
          if (cell != own && cells.locate(cell, point, 1e-9))
            return cell;
        return -1;
      }

    private:
      CellLattice cells;
      std::optional<SpatialIndex> index;
    };

    /// A face with no neighbour, and the cell that lies close behind it all the same.
    struct Slit
    {
      const MeshFace *face;
      int opposite;
      /// The opposite cell's face, if its nodes lie on this one's.
      const MeshFace *twin = nullptr;
    };

    /// A plate without thickness and a seam look alike, so names and entities must tell them apart.
    void judge_slit(const SurveyedMesh &mesh, const Slit &slit, Findings &findings)
    {
      const bool nodes_match = slit.twin != nullptr;
      std::vector<int> tags = slit.face->physical_tags;
      if (nodes_match)
        tags.insert(tags.end(), slit.twin->physical_tags.begin(), slit.twin->physical_tags.end());
      const bool is_called_wall =
        std::any_of(tags.begin(), tags.end(),
                    [&](const int tag)
                    { return GroupName(mesh.file, mesh.dimension() - 1, tag).means_wall(); });
      const Element &here = mesh.element_of(slit.face->cell);
      const Element &there = mesh.element_of(slit.opposite);
      const bool is_within_one_part =
        here.entity == there.entity && here.physical_tags == there.physical_tags;
      const std::string place = mesh.place(mesh.centre_of(*slit.face));
      if (!is_called_wall && !(is_within_one_part && nodes_match))
        mesh.refuse(text("the elements on the two sides of ", place, " are not joined: ",
                         nodes_match ? "their nodes are doubled" : "they have hanging nodes",
                         ", so this seam would act as a wall. ", how_to_join,
                         " If a thin wall is meant, put it in a physical group called wall."));
      const bool is_certain = is_called_wall && is_within_one_part;
      std::vector<std::string> &lines = is_certain ? findings.notes : findings.warnings;
      const std::string start = mesh.path + ": the slit at ";
      if (lines.empty() || lines.back().rfind(start, 0) != 0)
        lines.push_back(text(start, place, " is taken as a thin wall.",
                             is_certain ? "" : " If it is a seam, that is wrong. ",
                             is_certain ? "" : how_to_join));
    }

    /// The faces of one hole.
    struct Hole
    {
      double measure = 0;
      /// These measure the faces with another cell close behind them, and those among them that
      /// share a vertex with that cell.
      double thin_measure = 0;
      double pinched_measure = 0;
      Slit example{};
    };

    DisjointSets holes_of(const SurveyedMesh &mesh)
    {
      DisjointSets holes(count(mesh.split.cells.vertices));
      for (const MeshFace &face : mesh.faces)
        if (face.is_wall())
          holes.join(mesh.vertices_of(face));
      return holes;
    }

    void check_walls(const SurveyedMesh &mesh, Findings &findings)
    {
      const CoarseMesh &cells = mesh.split.cells;
      const CellFinder finder(cells);
      std::vector<Point> open_centres;
      std::vector<const MeshFace *> open;
      for (const MeshFace &face : mesh.faces)
        if (face.neighbour < 0)
        {
          open.push_back(&face);
          const Point centre = open_centres.emplace_back(mesh.centre_of(face));
          if (finder.other_cell_at(centre + 0.01 * (cells.cell_centre(face.cell) - centre),
                                   face.cell) >= 0)
            mesh.refuse_overlap(centre);
        }
      const SpatialIndex open_faces(open_centres);
      DisjointSets hole_of = holes_of(mesh);
      std::map<int, Hole> holes;
      for (const MeshFace &face : mesh.faces)
      {
        if (!face.is_wall())
          continue;
        const Point centre = mesh.centre_of(face);
        const double measure = norm(mesh.normal_of(face));
        const double size = std::pow(measure, 1. / (mesh.dimension() - 1));
        const auto cell_behind = [&](const double distance) {
          return finder.other_cell_at(centre + (distance / measure) * mesh.normal_of(face),
                                      face.cell);
        };
        const std::vector<int> vertices = mesh.vertices_of(face);
        Hole &hole = holes[hole_of(vertices[0])];
        hole.measure += measure;
        // Doubled nodes may differ by the rounding of single precision.
        const double rounding = 1e-4 * size + 2e-7 * norm(centre);
        if (const int touching = cell_behind(rounding); touching >= 0)
        {
          Slit slit{&face, touching};
          for (const int i : open_faces.overlapping(Box{centre, centre}.grown(rounding, 3)))
            slit.twin = open[i] != &face ? open[i] : slit.twin;
          judge_slit(mesh, slit, findings);
        }
        else if (const int near = cell_behind(0.15 * size); near >= 0)
        {
          hole.thin_measure += measure;
          hole.example = {&face, near};
          const int *corners = cells.cell(near);
          if (std::find_first_of(vertices.begin(), vertices.end(), corners,
                                 corners + cells.corners_per_cell()) != vertices.end())
            hole.pinched_measure += measure;
        }
      }
      // Along a curve, hanging nodes leave slivers between the two sides.
      for (const auto &[leader, hole] : holes)
        if (hole.thin_measure > 0.8 * hole.measure &&
            (hole.pinched_measure > 0.55 * hole.measure ||
             mesh.element_of(hole.example.face->cell).physical_tags !=
               mesh.element_of(hole.example.opposite).physical_tags))
          judge_slit(mesh, hole.example, findings);
    }
  } // namespace

  void check_joined(const SurveyedMesh &mesh, Findings &findings)
  {
    check_walls(mesh, findings);
    DisjointSets parts(mesh.split.cells.n_cells());
    for (const MeshFace &face : mesh.faces)
      if (face.neighbour >= 0)
        parts.join({face.cell, face.neighbour});
    for (int c = 0; c < mesh.split.cells.n_cells(); ++c)
      if (parts(c) != parts(0))
        mesh.refuse(text("the part at ", mesh.place(mesh.split.cells.cell_centre(c)),
                         " shares no node with the rest, or no face. ", how_to_join));
  }
} // namespace cloak
