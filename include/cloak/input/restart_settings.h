#pragma once

#include <map>
#include <string>

namespace cloak
{
  /// Values by key.
  using SettingTexts = std::map<std::string, std::string>;

  /// The first key in which two fingerprints describe different problems, or nothing. `chosen` has
  /// what the saved run took for its blank settings; its resolved parameter file is the same
  /// problem.
  std::string changed_setting(const SettingTexts &saved, const SettingTexts &chosen,
                              const SettingTexts &current);

  /// A setting that a saved run lacks is one from a later release, and had its default.
  SettingTexts with_later_settings(SettingTexts saved);
} // namespace cloak
