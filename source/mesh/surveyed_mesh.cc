#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/mesh/surveyed_mesh.h>

#include <set>

namespace cloak
{
  namespace
  {
    void find_faces(SurveyedMesh &mesh)
    {
      const CoarseMesh &cells = mesh.split.cells;
      const int n_faces = 2 * mesh.dimension();
      std::vector<std::pair<std::array<int, 4>, int>> keys;
      keys.reserve(std::size_t(n_faces) * cells.n_cells());
      for (int k = 0; k < n_faces * cells.n_cells(); ++k)
        keys.emplace_back(cells.face_key(k / n_faces, k % n_faces), k);
      std::sort(keys.begin(), keys.end());
      for (int i = 0; i < count(keys); ++i)
      {
        const MeshFace face{keys[i].second / n_faces, keys[i].second % n_faces};
        if (i == 0 || keys[i].first != keys[i - 1].first)
          mesh.faces.push_back(face);
        else if (MeshFace &first = mesh.faces.back();
                 first.neighbour < 0 && dot(mesh.normal_of(first), mesh.normal_of(face)) < 0)
          first.neighbour = face.cell;
        else
          mesh.refuse_overlap(mesh.centre_of(face));
      }
    }

    /// A cell's face lies in the element's face whose corners its vertices come from.
    void tag_faces(SurveyedMesh &mesh)
    {
      std::map<std::set<int>, std::vector<int>> tags;
      for (const Element &face : mesh.file.faces)
        for (const int tag : face.physical_tags)
          tags[{face.nodes.begin(), face.nodes.end()}].push_back(tag);
      if (tags.empty())
        return;
      for (MeshFace &face : mesh.faces)
      {
        std::set<int> nodes;
        for (const int vertex : mesh.vertices_of(face))
          nodes.insert(mesh.split.nodes_of_vertex[vertex].begin(),
                       mesh.split.nodes_of_vertex[vertex].end());
        if (const auto found = tags.find(nodes); found != tags.end())
          face.physical_tags = found->second;
      }
    }
  } // namespace

  SurveyedMesh::SurveyedMesh(ElementMesh file_content, std::string file_path, const Ground ground)
    : path(std::move(file_path)), file(std::move(file_content)),
      split(
        to_coarse_mesh(file, std::vector<Region>(file.elements.size(), Region::host), false, path)),
      are_cells_grouped(std::any_of(file.elements.begin(), file.elements.end(),
                                    [](const Element &e) { return !e.physical_tags.empty(); })),
      outline(Domain::around(bounding_box(split.cells.vertices), 0, file.dimension, ground))
  {
    find_faces(*this);
    dent = find_outer_boundary(*this);
    tag_faces(*this);
  }

  Box SurveyedMesh::inside_of_pml(const std::vector<Region> &regions) const
  {
    AssertDimension(count(regions), split.cells.n_cells());
    std::vector<Point> corners;
    for (int k = 0; k < count(split.cells.corners); ++k)
      if (regions[k >> dimension()] != Region::pml)
        corners.push_back(split.cells.vertices[split.cells.corners[k]]);
    return outline.hull(corners);
  }

  Point SurveyedMesh::centre_of(const MeshFace &face) const
  {
    Point sum;
    for (const int vertex : vertices_of(face))
      sum = sum + split.cells.vertices[vertex];
    return (2. / split.cells.corners_per_cell()) * sum;
  }

  Point SurveyedMesh::normal_of(const MeshFace &face) const
  {
    const std::vector<int> corners = vertices_of(face);
    const auto at = [&](const int v) { return split.cells.vertices[corners[v]]; };
    const Point normal = dimension() == 2 ? cross(at(1) - at(0), Point(0, 0, 1))
                                          : 0.5 * cross(at(3) - at(0), at(2) - at(1));
    // Every cell is right-handed, so the face's number tells which way is out.
    return ((face.number % 2 == 1) == (face.number / 2 != 1) ? 1 : -1) * normal;
  }

  std::string SurveyedMesh::side_name(const int side) const
  {
    if (side == MeshFace::round_side)
      return "the round edge";
    const Box &box = outline.outer;
    return text("the side ", "xyz"[side / 2], " = ",
                rounded_text((side % 2 == 0 ? box.lower : box.upper)[side / 2]));
  }

  void SurveyedMesh::refuse(const std::string &reason) const
  {
    throw InputError(path + ": " + reason);
  }

  void SurveyedMesh::refuse_overlap(const Point &point) const
  {
    refuse("elements overlap at " + place(point) +
           ". Mesh each part of the domain once: cut the regions from each other and join them, as "
           "with BooleanFragments.");
  }
} // namespace cloak
