#pragma once

#include <cloak/formats/element.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// What the words in a group's name may say.
  enum class Meaning
  {
    cloak,
    pml,
    /// Also "around" and the like, which turn "obstacle" into the fluid beside it.
    host,
    obstacle,
    /// A disk or a core may be an obstacle, or just a zone of the host.
    shape,
    /// Another material than the host's.
    solid,
    gas,
    liquid,
    wall,
    plate,
    ground,
    hard,
    soft,
    impedance,
    /// Periodic, or a plane of symmetry.
    repeated,
    source,
    /// An interface or a probe, which does nothing to the wave.
    marker
  };

  /// A physical group as the user called it. Letter case, separators and numbers do not matter.
  class GroupName
  {
  public:
    GroupName(const ElementMesh &mesh, int dimension, int group_tag);

    bool says(Meaning meaning) const;
    /// Of any kind.
    bool means_wall() const;
    /// Whether a setting's entry is this name, in any letter case, or this tag.
    bool is_called(const std::string &entry) const;
    /// The entry of the list that calls it, or null.
    const GroupSetting *setting_in(const std::vector<GroupSetting> &list) const;
    /// As in "3 'plate'".
    std::string label() const;
    /// As in "Geometry/Regions = core: ignored".
    std::string example(const std::string &key, const std::string &value) const;
    /// The remedy for a name that says more than the user means.
    std::string how_to_ignore(const std::string &key) const
    {
      return " If it means nothing to the wave, set " + example(key, "ignored") + ".";
    }

  private:
    int tag;
    std::string name;
    /// In lower case, with a space before and after each.
    std::string words;
  };
} // namespace cloak
