#pragma once

#include <cloak/mesh/group_names.h>
#include <cloak/mesh/surveyed_mesh.h>

// This file decides what each group of a user's mesh stands for. If a group's name or place shows
// that the user meant something that Cloak would not do, it is refused with a remedy.
namespace cloak
{
  /// The regions that a user can name: physical groups or, where the file has none, entities.
  class RegionGroups
  {
  public:
    /// Assigns each cell of the mesh its region. Only the cells of a PML group become PML here.
    RegionGroups(SurveyedMesh &surveyed, const GeometrySettings &geometry);

    /// Returns the section through each group that Geometry/Regions gives a meaning.
    std::vector<PlaneRegion> named_regions() const;

    /// Returns a sentence that lists the regions, for messages.
    std::string contents() const;
    /// Notes what each group is taken as. If one would be host but seems meant as something else,
    /// this warns or refuses.
    void account(Findings &findings) const;

  private:
    struct Group
    {
      GroupName name;
      std::vector<int> cells;
      int n_elements = 0;
      const GroupSetting *setting = nullptr;
    };

    void mark_cloak();
    void mark_holes_and_fluids();
    void mark_pml();
    void mark_frame(const std::vector<bool> &touches_box);
    /// Returns for each cell whether the cloak cuts it off from the outer boundary.
    std::vector<bool> enclosed_cells() const;
    std::string region_name(Region region) const;
    void check_host(const Group &group, bool is_enclosed, Findings &findings) const;

    SurveyedMesh &mesh;
    const GeometrySettings &settings;
    std::vector<Region> &regions;
    bool has_groups;
    std::map<int, Group> groups;
  };

  /// Notes and checks the groups of lower dimension, and the file's other sections. `has_pml_group`
  /// says whether the user meshed a PML. `contents` is appended to error messages.
  void account_for_boundaries(const SurveyedMesh &mesh, const GeometrySettings &settings,
                              bool has_pml_group, const std::string &contents, Findings &findings);
} // namespace cloak
