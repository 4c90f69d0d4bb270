#include <cloak/base/disjoint_sets.h>
#include <cloak/base/errors.h>
#include <cloak/mesh/surveyed_mesh.h>

namespace cloak
{
  namespace
  {
    void mark_sides(SurveyedMesh &mesh)
    {
      const Box &box = mesh.outline.outer;
      for (MeshFace &face : mesh.faces)
        if (const Point centre = mesh.centre_of(face);
            face.neighbour < 0 && box.excess(centre, mesh.dimension()) > -1e-6 * norm(box.extent()))
        {
          const auto distance = [&](const int side)
          { return std::abs((centre - (side % 2 == 0 ? box.lower : box.upper))[side / 2]); };
          for (int side = 0; side < 2 * mesh.dimension(); ++side)
            if (face.side < 0 || distance(side) < distance(face.side))
              face.side = side;
        }
    }

    /// Returns the boundary faces off the ground that are connected to an absorbing side.
    std::vector<MeshFace *> outer_faces(SurveyedMesh &mesh)
    {
      const std::vector<Point> &vertices = mesh.split.cells.vertices;
      const int outside = count(vertices);
      const auto is_open = [&](const MeshFace &face)
      { return face.neighbour < 0 && !mesh.is_ground(face); };
      DisjointSets parts(outside + 1);
      for (const MeshFace &face : mesh.faces)
        if (is_open(face))
          parts.join(mesh.vertices_of(face));
      const Box &box = mesh.outline.outer;
      for (int v = 0; v < outside; ++v)
        if (mesh.outline.beyond(box, vertices[v]) > -1e-6 * norm(box.extent()))
          parts.join({v, outside});
      std::vector<MeshFace *> faces;
      for (MeshFace &face : mesh.faces)
        if (is_open(face) && parts(mesh.vertices_of(face)[0]) == parts(outside))
          faces.push_back(&face);
      return faces;
    }

    /// Returns the centre of the circle or sphere on which the points lie, if there is one.
    std::optional<Point> common_centre(const std::vector<Point> &points, const int dimension)
    {
      // About the points' mean, |x|² less its mean is 2 c·x, which least squares solve for c.
      Point mean;
      for (const Point &point : points)
        mean = mean + (1. / count(points)) * point;
      std::array<Point, 3> rows{Point(), Point(), Point(0, 0, dimension == 2 ? 1 : 0)};
      Point right;
      for (const Point &point : points)
      {
        const Point x = point - mean;
        for (int d = 0; d < dimension; ++d)
          rows[d] = rows[d] + x[d] * x;
        right = right + dot(x, x) / 2 * x;
      }
      Point centre = mean;
      for (int d = 0; d < 3; ++d)
        centre = centre + right[d] / dot(rows[0], cross(rows[1], rows[2])) *
                            cross(rows[(d + 1) % 3], rows[(d + 2) % 3]);
      const double radius = norm(points[0] - centre);
      const bool is_round =
        std::all_of(points.begin(), points.end(),
                    [&](const Point &point)
                    { return std::abs(norm(point - centre) - radius) < 0.01 * radius; });
      return is_round ? std::optional(centre) : std::nullopt;
    }

    bool take_as_round(SurveyedMesh &mesh, const std::vector<MeshFace *> &faces)
    {
      // Splitting puts vertices on the chords, so only the file's own nodes count.
      std::vector<Point> nodes;
      for (const MeshFace *face : faces)
        for (const int vertex : mesh.vertices_of(*face))
          if (mesh.split.nodes_of_vertex[vertex].size() == 1)
            nodes.push_back(mesh.split.cells.vertices[vertex]);
      Domain &outline = mesh.outline;
      if (outline.has_ground())
        for (int i = count(nodes) - 1; i >= 0; --i)
          nodes.push_back(outline.mirror_image(nodes[i]));
      const std::optional<Point> centre = common_centre(nodes, mesh.dimension());
      if (!centre)
        return false;
      double radius = HUGE_VAL;
      for (const MeshFace *face : faces)
        for (const int vertex : mesh.vertices_of(*face))
          radius = std::min({radius, norm(mesh.centre_of(*face) - *centre),
                             norm(mesh.split.cells.vertices[vertex] - *centre)});
      // A triangle's corners lie on a circle too.
      if (radius < 0.9 * norm(nodes[0] - *centre))
        return false;
      outline.observed = outline.undamped = outline.outer =
        outline.grown({*centre, *centre}, radius);
      outline.is_round = true;
      for (MeshFace *face : faces)
        face->side = MeshFace::round_side;
      return true;
    }
  } // namespace

  std::optional<Point> find_outer_boundary(SurveyedMesh &mesh)
  {
    mark_sides(mesh);
    const std::vector<MeshFace *> faces = outer_faces(mesh);
    const auto depth = [&](const Point &point)
    { return -mesh.outline.beyond(mesh.outline.outer, point); };
    std::optional<Point> deepest;
    for (const MeshFace *face : faces)
      if (face->is_wall() && (!deepest || depth(mesh.centre_of(*face)) > depth(*deepest)))
        deepest = mesh.centre_of(*face);
    return deepest && !take_as_round(mesh, faces) ? deepest : std::nullopt;
  }

  void check_outer_boundary(const SurveyedMesh &mesh)
  {
    const Box &box = mesh.outline.outer;
    if (mesh.outline.is_axial() &&
        (std::abs(box.lower[1]) > 1e-6 * norm(box.extent()) ||
         std::none_of(mesh.faces.begin(), mesh.faces.end(),
                      [&](const MeshFace &face) { return mesh.is_ground(face); })))
      mesh.refuse(text("Geometry/Symmetry = axial revolves it about the x axis, so its lowest side "
                       "must be the line y = 0, but it reaches from ",
                       mesh.place(box.lower), " to ", mesh.place(box.upper),
                       ". Mesh the half-plane y ≥ 0, with x along the axis."));
    if (mesh.dent)
      mesh.refuse(text("the outer boundary is not a box, nor round, so there is no room for a PML: "
                       "it leaves the bounding box at ",
                       mesh.place(*mesh.dent), ". Mesh a box with its sides along the axes, or a ",
                       mesh.dimension() == 2 ? "disk" : "ball",
                       ", with host all around the cloak and the obstacle.",
                       mesh.outline.space_dimension() == 3 ? ""
                       : mesh.outline.has_ground()
                         ? " The ground must be flat towards both sides, and the lowest of all."
                         : " If the lowest side is a floor, set Geometry/Ground."));
    if (mesh.outline.has_ground() &&
        std::none_of(mesh.faces.begin(), mesh.faces.end(),
                     [&](const MeshFace &face) { return mesh.is_ground(face); }))
      mesh.refuse("it has no flat lowest side that Geometry/Ground could be.");
  }
} // namespace cloak
