#pragma once

#include <cloak/formats/element.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// The meanings that the words in a physical group's name can have.
  enum class Meaning
  {
    cloak,
    pml,
    /// This includes "around" and the like, which turn "obstacle" into the fluid beside it.
    host,
    obstacle,
    /// A disk or a core may be an obstacle, or just a zone of the host.
    shape,
    /// This and the next two name a material that may differ from the host's.
    solid,
    gas,
    liquid,
    wall,
    plate,
    ground,
    hard,
    soft,
    impedance,
    /// The boundary is periodic, or is a plane of symmetry.
    repeated,
    source,
    /// The group is an interface or a probe, which does nothing to the wave.
    marker
  };

  /// Interprets the name of a physical group, regardless of letter case, separators and numbers.
  class GroupName
  {
  public:
    GroupName(const ElementMesh &mesh, int dimension, int group_tag);

    bool says(Meaning meaning) const;
    /// Returns whether the name suggests any kind of wall, including an obstacle or a ground.
    bool means_wall() const;
    /// Returns whether a setting's entry is this name, in any letter case, or this tag.
    bool is_called(const std::string &entry) const;
    /// Returns the entry of the list that refers to this group, or null.
    const GroupSetting *setting_in(const std::vector<GroupSetting> &list) const;
    /// Returns the tag and the name for messages, as in "3 'plate'".
    std::string label() const;
    /// Returns a setting for messages to suggest, as in "Geometry/Regions = core: ignored".
    std::string example(const std::string &key, const std::string &value) const;
    /// Returns the sentence that tells the user how to have this group ignored.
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
