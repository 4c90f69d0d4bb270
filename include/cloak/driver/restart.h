#pragma once

#include <cloak/output/checkpoint.h>
#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// Returns the words that stand for a file's content in a fingerprint.
  std::string checksum_of_bytes(const std::string &bytes);

  /// What makes two runs the same problem, so that one may continue what the other has saved.
  class ProblemIdentity
  {
  public:
    /// Takes the settings that a restart may not change, and checksums of their files. `derived`
    /// has values that replace the user's text, or that no setting has.
    ProblemIdentity(const ParameterValues &values, const SettingTexts &derived, bool optimizes);

    /// Refuses a checkpoint of another problem, and otherwise takes on its settings. `choices` must
    /// be set already. The output directory serves in the message.
    void continue_from(const Archive &checkpoint, const std::filesystem::path &directory);
    /// Returns a checkpoint's settings. One that it lacks is from a later release, and had its
    /// default.
    SettingTexts settings_of(const Archive &checkpoint) const;

    bool matches(const Archive &archive) const
    {
      return changed_setting(restore_settings(archive, "setting ")).empty();
    }
    /// Returns an archive with nothing but the settings.
    Archive new_archive() const;

    SettingTexts fingerprint;
    /// What the first submission took for the settings that were left blank. Its resolved parameter
    /// file is the same problem.
    SettingTexts choices;

  private:
    /// Returns the first key in which saved settings describe another problem, or nothing.
    std::string changed_setting(const SettingTexts &saved) const;

    SettingTexts defaults;
  };
} // namespace cloak
