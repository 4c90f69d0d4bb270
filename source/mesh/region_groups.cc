#include <cloak/base/disjoint_sets.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/mesh/mesh_groups.h>
#include <cloak/mesh/section.h>

#include <set>
#include <utility>

namespace cloak
{
  namespace
  {
    constexpr int most_listed = 40;
    constexpr const char *regions_key = "Geometry/Regions";

    bool has_any(const std::vector<int> &cells, const std::vector<bool> &flags)
    {
      return std::any_of(cells.begin(), cells.end(), [&](const int c) { return flags[c]; });
    }

    /// Format 2.2 with Mesh.SaveAll keeps the names, and drops each element's tag.
    std::string lost_groups(const ElementMesh &file)
    {
      const auto is_used = [](const auto &entry) { return entry.second.n_elements > 0; };
      return file.groups.empty() || std::any_of(file.groups.begin(), file.groups.end(), is_used)
               ? ""
               : " The file names physical groups, but no element has a group, as happens in "
                 "format 2.2 with Mesh.SaveAll. Turn that off, or save in format 4.1.";
    }
  } // namespace

  RegionGroups::RegionGroups(SurveyedMesh &surveyed, const GeometrySettings &geometry)
    : mesh(surveyed), settings(geometry), regions(surveyed.split.cells.regions),
      has_groups(surveyed.has_groups())
  {
    for (int c = 0; c < count(regions); ++c)
    {
      const Element &element = mesh.element_of(c);
      for (const int tag : mesh.region_tags(c))
      {
        if (groups.count(tag) == 0)
          groups.emplace(tag,
                         Group{GroupName(mesh.file, has_groups ? mesh.dimension() : -1, tag), {}});
        groups.at(tag).cells.push_back(c);
        groups.at(tag).n_elements += c == 0 || &mesh.element_of(c - 1) != &element ? 1 : 0;
      }
    }
    for (auto &[tag, group] : groups)
      group.setting = group.name.setting_in(settings.regions);
    for (const GroupSetting &entry : settings.regions)
      if (std::none_of(groups.begin(), groups.end(),
                       [&](const auto &group) { return group.second.setting == &entry; }))
        throw InputError(text(regions_key, ": ", mesh.path, " has no region ", excerpt(entry.name),
                              ". ", contents()));
    if (!settings.is_bare)
      mark_cloak();
    mark_pml();
    mark_holes_and_fluids();
  }

  void RegionGroups::mark_holes_and_fluids()
  {
    for (const auto &[tag, group] : groups)
    {
      if (group.setting == nullptr || group.setting->is_ignored())
        continue;
      if (group.setting->keeps_out)
        continue;
      const Region region =
        group.setting->wall >= 0 ? Region::cut_out : fluid_region(group.setting->fluid);
      for (const int c : group.cells)
        if (const Region before = std::exchange(regions[c], region);
            before != Region::host && before != region)
          throw InputError(text(regions_key, ": in ", mesh.path, ", the group ", group.name.label(),
                                " has elements that are already taken as ", region_name(before),
                                ". An element can be only one thing."));
    }
  }

  std::string RegionGroups::region_name(const Region region) const
  {
    if (fluid_of(region) < 0)
      return std::array{"a hole", "cloak", "host", "PML"}.at(static_cast<int>(region) + 1);
    const Fluid &fluid = settings.fluids[fluid_of(region)];
    return text(
      fluid.is_solid() ? "a solid with " : "a fluid with ", rounded_text(fluid.density),
      " times the host's density and ", rounded_text(fluid.sound_speed), " times its sound speed",
      fluid.attenuation > 0 ? ", and an attenuation of " + rounded_text(fluid.attenuation) : "");
  }

  void RegionGroups::mark_pml()
  {
    std::vector<bool> touches_box(regions.size());
    std::vector<bool> touches_cloak(regions.size());
    for (const MeshFace &face : mesh.faces)
      if (face.side >= 0 && !mesh.is_ground(face))
        touches_box[face.cell] = true;
      else if (face.neighbour >= 0 &&
               (regions[face.cell] == Region::cloak || regions[face.neighbour] == Region::cloak))
        touches_cloak[face.cell] = touches_cloak[face.neighbour] = true;
    // The name of a group at the cloak may say that it reaches to the PML, or that it absorbs.
    for (const auto &[tag, group] : groups)
      if (group.name.says(Meaning::pml) && group.setting == nullptr &&
          !has_any(group.cells, touches_cloak))
        for (const int c : group.cells)
          regions[c] = Region::pml;
    if (has_groups && !settings.pml_thickness &&
        std::count(regions.begin(), regions.end(), Region::pml) == 0)
      mark_frame(touches_box);
  }

  void RegionGroups::mark_cloak()
  {
    for (const std::string &entry :
         settings.cloak_regions.empty() ? std::vector<std::string>{""} : settings.cloak_regions)
    {
      // A name that is a number wins over a tag.
      std::vector<int> tags;
      for (const auto &[tag, group] : groups)
        if (group.name.is_called(entry))
          tags.push_back(tag);
      if (tags.size() > 1)
        tags.erase(std::remove(tags.begin(), tags.end(), parse_number(entry).value_or(-1)),
                   tags.end());
      if (tags.empty())
        throw InputError(text("Geometry/Cloak regions: ", mesh.path, " has no region ",
                              excerpt(entry), " for the cloak. ", contents(),
                              lost_groups(mesh.file)));
      for (const int tag : tags)
        for (const int c : groups.at(tag).cells)
          regions[c] = Region::cloak;
    }
    for (const auto &[tag, group] : groups)
      if (group.setting != nullptr && group.setting->keeps_out)
        for (const int c : group.cells)
          regions[c] = Region::host;
    if (std::count(regions.begin(), regions.end(), Region::cloak) == 0)
      throw InputError(text("Geometry/Cloak regions: in ", mesh.path,
                            " the cloak is empty, since the keep-outs cover it."));
  }

  /// Whatever they are called, groups that form a frame around a box of host are meant as the PML.
  void RegionGroups::mark_frame(const std::vector<bool> &touches_box)
  {
    std::vector<Region> framed = regions;
    for (const auto &[tag, group] : groups)
      if (!group.name.says(Meaning::host) && group.setting == nullptr &&
          has_any(group.cells, touches_box) &&
          std::none_of(group.cells.begin(), group.cells.end(),
                       [&](const int c) { return regions[c] == Region::cloak; }))
        for (const int c : group.cells)
          framed[c] = Region::pml;
    const CoarseMesh &cells = mesh.split.cells;
    const Box inside = mesh.inside_of_pml(framed);
    for (int c = 0; c < count(framed); ++c)
      if (framed[c] == Region::pml ? mesh.outline.beyond(inside, cells.cell_centre(c)) < 0
                                   : touches_box[c])
        return;
    for (const MeshFace &face : mesh.faces)
      if (face.neighbour >= 0 && framed[face.cell] != framed[face.neighbour] &&
          framed[face.cell] != Region::host && framed[face.neighbour] != Region::host)
        return;
    regions = framed;
  }

  std::vector<PlaneRegion> RegionGroups::named_regions() const
  {
    std::vector<PlaneRegion> named;
    for (const auto &[tag, group] : groups)
      if (group.setting != nullptr && !group.setting->is_ignored())
        named.push_back({filling_of(*group.setting),
                         section_of(mesh.split.cells, group.cells, mesh.outline.centre()[2])});
    return named;
  }

  std::string RegionGroups::contents() const
  {
    std::string words = has_groups ? "The mesh has the physical groups"
                                   : "The mesh has the entities (it has no physical groups)";
    int n = 0;
    for (const auto &[tag, group] : groups)
      if (++n <= most_listed)
        words +=
          text(n == 1 ? " " : ", ", group.name.label(), " (", group.n_elements, " elements)");
    return words + (n > most_listed ? ", ..." : ".");
  }

  std::vector<bool> RegionGroups::enclosed_cells() const
  {
    const int outside = count(regions);
    DisjointSets parts(outside + 1);
    for (const MeshFace &face : mesh.faces)
      if (!face.is_wall() && !mesh.is_ground(face) && regions[face.cell] != Region::cloak &&
          (face.side >= 0 || regions[face.neighbour] != Region::cloak))
        parts.join({face.cell, face.side >= 0 ? outside : face.neighbour});
    std::vector<bool> enclosed(outside);
    for (int c = 0; c < outside; ++c)
      enclosed[c] = parts(c) != parts(outside);
    return enclosed;
  }

  void RegionGroups::check_host(const Group &group, const bool is_enclosed,
                                Findings &findings) const
  {
    const GroupName &name = group.name;
    const std::string subject = text(has_groups ? "the group " : "the entity ", name.label());
    const auto object_to = [&](const bool is_sure, const std::string &reason)
    {
      if (is_sure)
        mesh.refuse(subject + reason + name.how_to_ignore(regions_key));
      findings.warnings.push_back(mesh.path + ": " + subject + reason +
                                  name.how_to_ignore(regions_key));
    };
    const std::string remedy = " To make it a rigid hole, set " +
                               name.example(regions_key, "sound-hard") +
                               "; for a fluid, give its density and sound speed there instead.";
    const std::string as_hole = " would be taken as host, and scatter nothing." + remedy;
    const std::string one_fluid =
      " is named as another medium, but would be taken as host." + remedy;
    const auto another_says = [&](const Meaning meaning)
    {
      return std::any_of(groups.begin(), groups.end(),
                         [&](const auto &other)
                         {
                           return &other.second != &group && other.second.name.says(meaning) &&
                                  regions[other.second.cells[0]] == Region::host &&
                                  other.second.setting == nullptr;
                         });
    };
    if (name.says(Meaning::gas) && another_says(Meaning::liquid))
      object_to(true, one_fluid);
    if (name.says(Meaning::host) || name.says(Meaning::marker) ||
        (settings.is_bare && name.says(Meaning::cloak)))
      return;
    if (name.means_wall())
      object_to(true, as_hole);
    else if (name.says(Meaning::solid) || name.says(Meaning::gas) != name.says(Meaning::liquid))
      object_to(name.says(Meaning::solid), one_fluid);
    else if (name.says(Meaning::pml))
      object_to(true,
                " is named as absorbing, but touches the cloak, and would be taken as host. A "
                "PML is a frame with host inside it.");
    else if (name.says(Meaning::source))
      object_to(false,
                " sends no wave: it is taken as host, and the subsection Waves gives the sources.");
    else if (is_enclosed)
      object_to(settings.needs_obstacle && settings.fluids.empty() &&
                  std::all_of(mesh.faces.begin(), mesh.faces.end(),
                              [](const MeshFace &face) { return face.boundary == outer_boundary; }),
                ", which the cloak encloses," + as_hole);
    else if (name.says(Meaning::cloak))
      object_to(settings.cloak_regions == std::vector<std::string>{"cloak"},
                " is not in Geometry/Cloak regions, and would be taken as host. Add it there.");
    else if (name.says(Meaning::shape))
      object_to(false, as_hole);
  }

  void RegionGroups::account(Findings &findings) const
  {
    const std::vector<bool> enclosed = enclosed_cells();
    int n_listed = 0;
    for (const auto &[tag, group] : groups)
    {
      std::set<Region> kinds;
      bool is_enclosed = true;
      for (const int c : group.cells)
      {
        // Around a bare body the cloak's cells are only a layer of host.
        kinds.insert(settings.is_bare && regions[c] == Region::cloak ? Region::host : regions[c]);
        is_enclosed = is_enclosed && enclosed[c] && regions[c] == Region::host;
      }
      std::string taken;
      for (const Region region : kinds)
        taken += (taken.empty() ? "" : " and ") + region_name(region);
      if (group.setting != nullptr && group.setting->wall >= 0)
        taken += ", " + settings.walls[group.setting->wall].kind;
      if (group.setting != nullptr && group.setting->keeps_out)
        taken += ", as a keep-out";
      // The host in a group of the cloak is a keep-out's.
      if (kinds.count(Region::host) > 0 && group.setting == nullptr &&
          std::none_of(settings.cloak_regions.begin(), settings.cloak_regions.end(),
                       [&, &name = group.name](const std::string &entry)
                       { return name.is_called(entry); }))
        check_host(group, is_enclosed, findings);
      if (++n_listed <= most_listed)
        findings.notes.push_back(text(has_groups ? "  Group " : "  Entity ", group.name.label(),
                                      ", of ", group.n_elements, " elements: ", taken));
    }
    if (n_listed > most_listed)
      findings.notes.push_back(text("  ", n_listed - most_listed, " more, likewise"));
    const auto n_loose = std::count_if(mesh.file.elements.begin(), mesh.file.elements.end(),
                                       [](const Element &e) { return e.physical_tags.empty(); });
    if (has_groups && n_loose > 0)
      findings.notes.push_back(text("  ", n_loose, " elements in no group: host"));
    if (const std::string lost = lost_groups(mesh.file); !lost.empty())
      findings.warnings.push_back(mesh.path + ":" + lost);
  }
} // namespace cloak
