#pragma once

#include <cloak/mesh/group_names.h>
#include <cloak/mesh/surveyed_mesh.h>

// What each group of a user's mesh is taken as. One whose name or place says that the user meant
// something that would not be done is refused, with the remedy.
namespace cloak
{
  /// The regions that a user can name: physical groups or, where the file has none, entities.
  class RegionGroups
  {
  public:
    /// Gives the cells their regions. Those of the PML are the ones that a group puts there.
    RegionGroups(SurveyedMesh &surveyed, const GeometrySettings &geometry);

    /// A sentence that lists them, for messages.
    std::string contents() const;
    /// Notes what each is taken as, and refuses a region that is not host but would be taken so.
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
    /// For each cell, whether the cloak cuts it off from the outer boundary.
    std::vector<bool> enclosed_cells() const;
    std::string region_name(Region region) const;
    void check_host(const Group &group, bool is_enclosed, Findings &findings) const;

    SurveyedMesh &mesh;
    const GeometrySettings &settings;
    std::vector<Region> &regions;
    bool has_groups;
    std::map<int, Group> groups;
  };

  /// The groups of lower dimension, and the rest of the file. `has_pml_group` says whether the user
  /// put a PML before the outer boundary. `contents` ends a refusal.
  void account_for_boundaries(const SurveyedMesh &mesh, const GeometrySettings &settings,
                              bool has_pml_group, const std::string &contents, Findings &findings);
} // namespace cloak
