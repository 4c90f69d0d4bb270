#include <cloak/base/disjoint_sets.h>
#include <cloak/base/errors.h>
#include <cloak/mesh/group_names.h>
#include <cloak/mesh/mesh_walls.h>

#include <utility>

namespace cloak
{
  namespace
  {
    /// Looks up the wall that a list of settings gives to some groups.
    class GivenWalls
    {
    public:
      GivenWalls(const SurveyedMesh &surveyed, const int group_dimension,
                 const std::vector<GroupSetting> &list)
        : mesh(surveyed), dimension(group_dimension), settings(list)
      {
      }

      /// Returns the index of the wall, or -1 if there is none.
      int operator()(const std::vector<int> &tags)
      {
        int wall = -1;
        for (const int tag : tags)
        {
          const auto [entry, is_new] = known.emplace(tag, nullptr);
          if (is_new)
            entry->second = GroupName(mesh.file, dimension, tag).setting_in(settings);
          if (entry->second == nullptr || entry->second->wall < 0)
            continue;
          if (wall >= 0 && wall != entry->second->wall)
            mesh.refuse("the group " + GroupName(mesh.file, dimension, tag).label() +
                        " overlaps another that is set as a different wall. Set only one of them.");
          wall = entry->second->wall;
        }
        return wall;
      }

    private:
      const SurveyedMesh &mesh;
      int dimension;
      const std::vector<GroupSetting> &settings;
      std::map<int, const GroupSetting *> known;
    };

    /// Cuts out the cells that no sound reaches, and returns whether there were any.
    bool cut_out_silent_cells(SurveyedMesh &mesh)
    {
      std::vector<Region> &regions = mesh.split.cells.regions;
      const int outside = count(regions);
      DisjointSets parts(outside + 1);
      for (const MeshFace &face : mesh.faces)
        if (face.boundary == outer_boundary && (face.neighbour >= 0 || !mesh.is_ground(face)))
          parts.join({face.cell, face.neighbour >= 0 ? face.neighbour : outside});
      bool found = false;
      for (int c = 0; c < outside; ++c)
        if (regions[c] != Region::cut_out && parts(c) != parts(outside))
        {
          regions[c] = Region::cut_out;
          found = true;
        }
      return found;
    }

    /// Numbers the corners of all cells. Corners at one vertex share a number unless walls separate
    /// their cells.
    std::vector<int> joined_corners(const SurveyedMesh &mesh)
    {
      const CoarseMesh &cells = mesh.split.cells;
      const int n = cells.corners_per_cell();
      const auto slot = [&](const int cell, const int vertex)
      {
        return cell * n +
               static_cast<int>(std::find(cells.cell(cell), cells.cell(cell) + n, vertex) -
                                cells.cell(cell));
      };
      DisjointSets slots(count(cells.corners));
      for (const MeshFace &face : mesh.faces)
        if (face.neighbour >= 0 && face.boundary == outer_boundary)
          for (const int vertex : mesh.vertices_of(face))
            slots.join({slot(face.cell, vertex), slot(face.neighbour, vertex)});
      std::vector<int> numbers(cells.corners.size());
      for (int k = 0; k < count(numbers); ++k)
        numbers[k] = slots(k);
      return numbers;
    }
    /// The cells of the host that touch a bare body stand in for a cloak.
    void line_with_layer(SurveyedMesh &mesh)
    {
      std::vector<Region> &regions = mesh.split.cells.regions;
      for (const MeshFace &face : mesh.faces)
        for (const auto &[cell, other] :
             {std::pair(face.cell, face.neighbour), {face.neighbour, face.cell}})
          if (cell >= 0 && regions[cell] == Region::host &&
              (face.boundary != outer_boundary || (other >= 0 && fluid_of(regions[other]) >= 0)))
            regions[cell] = Region::cloak;
      if (std::count(regions.begin(), regions.end(), Region::cloak) == 0)
        mesh.refuse("nothing in it scatters: the host has no hole, wall or other fluid. See "
                    "Geometry/Regions and Boundaries.");
    }
  } // namespace

  void assign_walls(SurveyedMesh &mesh, const GeometrySettings &settings, Findings &findings)
  {
    const std::vector<Region> &regions = mesh.split.cells.regions;
    GivenWalls of_faces(mesh, mesh.dimension() - 1, settings.boundaries);
    GivenWalls of_cells(mesh, mesh.has_groups() ? mesh.dimension() : -1, settings.regions);
    const auto is_hole = [&](const int cell)
    { return cell >= 0 && regions[cell] == Region::cut_out; };
    for (MeshFace &face : mesh.faces)
    {
      int wall = of_faces(face.physical_tags);
      if (face.side >= 0 && wall >= 0 && !mesh.is_ground(face))
        throw InputError(
          text("Geometry/Boundaries: in ", mesh.path, ", the wall at ",
               mesh.place(mesh.centre_of(face)), " lies on ", mesh.side_name(face.side),
               ", which absorbs. Only the lowest side can reflect, by Geometry/Ground."));
      if (face.side >= 0 && wall >= 0 && settings.is_axial())
        throw InputError(text("Geometry/Boundaries: in ", mesh.path, ", the wall at ",
                              mesh.place(mesh.centre_of(face)),
                              " lies on the axis, where it has no area. Give it a radius."));
      if (face.side >= 0 && wall >= 0 && settings.walls[wall] == settings.ground_wall())
        wall = -1;
      if (wall < 0 && face.neighbour >= 0 && is_hole(face.cell) != is_hole(face.neighbour))
        wall = of_cells(mesh.region_tags(is_hole(face.cell) ? face.cell : face.neighbour));
      if (wall < 0 && face.is_wall())
        wall = 0;
      face.boundary = wall < 0 ? outer_boundary : wall_boundary(wall);
    }
    if (cut_out_silent_cells(mesh))
      findings.notes.emplace_back("  Elements that no sound reaches, behind walls, are cut out");
    if (settings.is_bare)
      line_with_layer(mesh);
    if (std::count(regions.begin(), regions.end(), Region::cloak) == 0)
      mesh.refuse("no sound reaches the cloak, which lies behind the walls of Geometry/Boundaries "
                  "or Regions.");
    if (!(settings.walls[0] == Wall()) &&
        std::none_of(mesh.faces.begin(), mesh.faces.end(),
                     [](const MeshFace &face) { return face.boundary == obstacle_boundary; }))
      findings.warnings.push_back("Geometry/Obstacle condition does nothing: " + mesh.path +
                                  " has no hole that is left to it.");
  }

  CoarseMesh cut_along_walls(const SurveyedMesh &mesh)
  {
    const CoarseMesh &whole = mesh.split.cells;
    CoarseMesh cells = whole;
    if (std::any_of(mesh.faces.begin(), mesh.faces.end(),
                    [](const MeshFace &face)
                    { return face.neighbour >= 0 && face.boundary != outer_boundary; }))
    {
      const std::vector<int> numbers = joined_corners(mesh);
      std::map<int, int> vertex_of;
      cells.vertices.clear();
      for (int k = 0; k < count(numbers); ++k)
      {
        if (whole.regions[k >> mesh.dimension()] == Region::cut_out)
          continue;
        const auto [entry, is_new] = vertex_of.emplace(numbers[k], count(cells.vertices));
        if (is_new)
          cells.vertices.push_back(whole.vertices[whole.corners[k]]);
        cells.corners[k] = entry->second;
      }
    }

    for (const MeshFace &face : mesh.faces)
      for (const int cell : {face.cell, face.neighbour})
      {
        if (face.boundary == outer_boundary || cell < 0 || whole.regions[cell] == Region::cut_out)
          continue;
        int number = 0;
        while (whole.face_key(cell, number) != whole.face_key(face.cell, face.number))
          ++number;
        if (!cells.boundary_ids.emplace(cells.face_key(cell, number), face.boundary).second)
          mesh.refuse("the plate at " + mesh.place(mesh.centre_of(face)) +
                      " is only one element wide, so its two sides have no nodes of their own. "
                      "Mesh it with smaller elements.");
      }

    const std::vector<int> corners = std::exchange(cells.corners, {});
    cells.regions.clear();
    for (int k = 0; k < count(corners); ++k)
      if (const Region region = whole.regions[k >> mesh.dimension()]; region != Region::cut_out)
      {
        cells.corners.push_back(corners[k]);
        cells.regions.resize(cells.corners.size() >> mesh.dimension(), region);
      }
    return cells;
  }
} // namespace cloak
