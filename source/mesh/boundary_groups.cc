#include <cloak/base/errors.h>
#include <cloak/base/text.h>
#include <cloak/mesh/mesh_groups.h>

#include <set>

namespace cloak
{
  namespace
  {
    constexpr const char *boundaries_key = "Geometry/Boundaries";

    /// Where the faces of a group lie.
    struct Placement
    {
      std::set<int> sides;
      /// These are the boundary ids of the faces that are walls.
      std::set<int> walls;
      bool between_parts = false;
      bool embedded = false;
    };

    class BoundaryGroups
    {
    public:
      BoundaryGroups(const SurveyedMesh &surveyed, const GeometrySettings &geometry,
                     const bool pml_group, const std::string &regions, Findings &found)
        : mesh(surveyed), settings(geometry), has_pml_group(pml_group), contents(regions),
          findings(found)
      {
        std::map<int, bool> is_wall;
        for (const MeshFace &face : mesh.faces)
        {
          bool is_called_wall = false;
          for (const int tag : face.physical_tags)
          {
            if (is_wall.count(tag) == 0)
              is_wall[tag] = GroupName(mesh.file, mesh.dimension() - 1, tag).means_wall();
            is_called_wall = is_called_wall || is_wall[tag];
            Placement &placement = placements[tag];
            if (face.boundary != outer_boundary)
              placement.walls.insert(face.boundary);
            else if (face.side >= 0)
              placement.sides.insert(face.side);
            else if (mesh.split.cells.regions[face.cell] == Region::cut_out)
              continue;
            else if (mesh.element_of(face.cell).entity != mesh.element_of(face.neighbour).entity ||
                     mesh.element_of(face.cell).physical_tags !=
                       mesh.element_of(face.neighbour).physical_tags)
              placement.between_parts = true;
            else
              placement.embedded = true;
          }
          is_walled_all_round =
            is_walled_all_round && (face.side < 0 || mesh.is_ground(face) || is_called_wall);
        }
      }

      /// Returns what the group is taken as.
      std::string account(const GroupName &name, const int dimension, const int tag) const
      {
        const GroupSetting *setting = name.setting_in(settings.boundaries);
        if (setting != nullptr && setting->is_ignored())
          return "ignored, as asked";
        if (setting != nullptr && (dimension < mesh.dimension() - 1 || placements.count(tag) == 0))
          throw InputError(
            text(boundaries_key, ": in ", mesh.path, ", the group ", name.label(),
                 " is not made of the cells' faces, so it cannot be a wall. Embed it "
                 "in the region around it, and mesh them together."));
        if (setting != nullptr)
          return (placements.at(tag).walls.empty() && !placements.at(tag).sides.empty()
                    ? "ground, "
                    : "wall, ") +
                 settings.walls[setting->wall].kind;
        if (name.says(Meaning::source))
          object_to(false, name, " sends no wave. The subsection Waves gives the sources.");
        if (dimension < mesh.dimension() - 1)
          return "left out, since the wave does not see it";
        const auto found = placements.find(tag);
        if (found == placements.end())
        {
          object_to(
            name.means_wall(), name,
            " is not made of the cells' faces, so the wave does not see it. Make an obstacle "
            "a hole in the mesh, or embed it.");
          return "left out";
        }
        const Placement &placement = found->second;
        std::string taken;
        const auto add = [&](const std::string &words)
        { taken += (taken.empty() ? "" : "; ") + words; };
        for (int wall = 0; wall < count(settings.walls); ++wall)
          if (placement.walls.count(wall_boundary(wall)) > 0)
            add(wall == 0 ? check_obstacle(name) : "wall, " + settings.walls[wall].kind);
        if (!placement.sides.empty())
          add(check_outer(name, placement));
        if (placement.between_parts || placement.embedded)
          add(check_interior(name, placement));
        return taken.empty() ? "within a hole" : taken;
      }

    private:
      void object_to(const bool is_sure, const GroupName &name, const std::string &reason) const
      {
        const std::string message =
          "the group " + name.label() + reason + name.how_to_ignore(boundaries_key);
        if (is_sure)
          mesh.refuse(message + " " + contents);
        findings.warnings.push_back(mesh.path + ": " + message);
      }

      std::string check_obstacle(const GroupName &name) const
      {
        const std::string condition = settings.walls[0].kind;
        const std::array kinds{Meaning::hard, Meaning::soft, Meaning::impedance};
        const Meaning set = condition == "sound-hard"   ? Meaning::hard
                            : condition == "sound-soft" ? Meaning::soft
                                                        : Meaning::impedance;
        const auto says_as_set = [&](const auto &other)
        {
          return other.second.walls.count(obstacle_boundary) > 0 &&
                 GroupName(mesh.file, mesh.dimension() - 1, other.first).says(set);
        };
        // A user who sets the condition may well try both on one mesh, unless that has both.
        if (std::any_of(kinds.begin(), kinds.end(),
                        [&](const Meaning kind) { return kind != set && name.says(kind); }) ||
            (name.says(Meaning::pml) && set != Meaning::impedance))
          object_to(!settings.condition_is_given ||
                      std::any_of(placements.begin(), placements.end(), says_as_set),
                    name,
                    " is named as another kind of wall, but would have "
                    "Geometry/Obstacle condition, which is " +
                      condition + ". Set that, or give it its own, as in " +
                      name.example(boundaries_key, name.says(Meaning::soft)   ? "sound-soft"
                                                   : name.says(Meaning::hard) ? "sound-hard"
                                                                              : "impedance 2, 1") +
                      ".");
        return "obstacle, " + condition;
      }

      std::string check_outer(const GroupName &name, const Placement &placement) const
      {
        std::set<int> absorbing = placement.sides;
        const bool is_ground =
          mesh.outline.has_ground() && absorbing.erase(MeshFace::lowest_side) > 0;
        const bool is_hard = settings.ground == Ground::sound_hard;
        if (absorbing.empty() && settings.is_axial())
        {
          if (name.says(Meaning::ground))
            object_to(false, name, " is taken as the axis of revolution, and not as a ground.");
          return "the axis";
        }
        if (absorbing.empty())
        {
          if (name.says(is_hard ? Meaning::soft : Meaning::hard) || name.says(Meaning::impedance) ||
              name.says(Meaning::pml))
            object_to(false, name,
                      text(" is named as another kind of wall, but is taken as Geometry/Ground. A "
                           "patch of it may have its own, in ",
                           boundaries_key, "."));
          return is_hard ? "ground, sound-hard" : "ground, sound-soft";
        }
        // Walls all round are commonly just the name of the mesh's edge, and behind a PML they are
        // right.
        const bool is_special = name.says(Meaning::ground) || name.says(Meaning::repeated);
        if (!name.says(Meaning::pml) && (is_special || (name.means_wall() && !has_pml_group)))
          object_to(
            !has_pml_group && (is_special || !is_walled_all_round), name,
            " lies on " + mesh.side_name(*absorbing.begin()) +
              ", but every side absorbs, unless it is the lowest of a 2D mesh and "
              "Geometry/Ground is set. There is no "
              "other wall, periodic side or plane of symmetry: mesh the whole scene, with each "
              "wall "
              "as a hole in it.");
        return text(!is_ground            ? ""
                    : settings.is_axial() ? "the axis; "
                                          : "ground; ",
                    "outer boundary, behind the PML");
      }

      std::string check_interior(const GroupName &name, const Placement &placement) const
      {
        const bool is_border =
          !placement.embedded &&
          (name.says(Meaning::cloak) || name.says(Meaning::pml) || name.says(Meaning::host));
        if (!is_border && !name.says(Meaning::marker) && (name.means_wall() || placement.embedded))
          object_to(
            name.means_wall(), name,
            " has fluid on both sides, and the wave would pass through it. To make it a thin "
            "rigid plate, set " +
              name.example(boundaries_key, "sound-hard") + ".");
        return "inside the fluid, where it does nothing";
      }

      const SurveyedMesh &mesh;
      const GeometrySettings &settings;
      bool has_pml_group;
      const std::string &contents;
      Findings &findings;
      std::map<int, Placement> placements;
      bool is_walled_all_round = true;
    };
  } // namespace

  void account_for_boundaries(const SurveyedMesh &mesh, const GeometrySettings &settings,
                              const bool has_pml_group, const std::string &contents,
                              Findings &findings)
  {
    const ElementMesh &file = mesh.file;
    for (const GroupSetting &entry : settings.boundaries)
      if (std::none_of(
            file.groups.begin(), file.groups.end(),
            [&](const auto &group)
            {
              return group.first.first < file.dimension &&
                     GroupName(file, group.first.first, group.first.second).is_called(entry.name);
            }))
        throw InputError(text(boundaries_key, ": ", mesh.path, " has no group ",
                              excerpt(entry.name), " of a lower dimension than its cells."));
    const BoundaryGroups boundaries(mesh, settings, has_pml_group, contents, findings);
    for (const auto &[identity, group] : file.groups)
    {
      const auto [dimension, tag] = identity;
      const GroupName name(file, dimension, tag);
      if (group.n_elements == 0)
        findings.notes.push_back("  Group " + name.label() + ": it has no elements");
      else if (dimension < file.dimension)
        findings.notes.push_back(text("  Group ", name.label(), ", of ", group.n_elements,
                                      std::array{" points: ", " lines: ", " faces: "}[dimension],
                                      boundaries.account(name, dimension, tag)));
    }
    for (const std::string &section : file.unread_sections)
      findings.notes.push_back("  Section " + excerpt("$" + section) + ": left out");
    // Gmsh also declares this just to mesh two parts alike, so it is no reason to refuse.
    if (file.is_periodic)
      findings.warnings.push_back(
        mesh.path + " declares periodic boundaries ($Periodic), but they are not applied: every "
                    "side absorbs, and the result is that of this one cell in open space.");
  }
} // namespace cloak
