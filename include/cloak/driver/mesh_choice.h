#pragma once

#include <cloak/driver/parameters.h>
#include <cloak/output/checkpoint.h>

// From the run's parameters to the resolution, and back to the settings that repeat it.
namespace cloak
{
  /// Returns what the waves and the noise ask of the mesh. The design adds its own needs.
  ResolutionRequest resolution_request(const Parameters &parameters);

  /// The values for the settings that were left blank. One that no value would repeat stays blank.
  SettingTexts resolution_choices(const Resolution &resolution, const Parameters &parameters);

  /// What release 1.0 chose for such settings. Its checkpoints do not say.
  SettingTexts choices_of_format_1(const SettingTexts &saved, const Parameters &parameters);

  /// The message for a problem that does not fit. `need` describes the memory.
  std::string too_large(const Parameters &parameters, double unknowns, const std::string &need);

  /// Where the resolution is too coarse for the request.
  std::vector<std::string> resolution_warnings(const Resolution &resolution,
                                               const ResolutionRequest &request,
                                               const Parameters &parameters);
} // namespace cloak
