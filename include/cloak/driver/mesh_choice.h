#pragma once

#include <cloak/driver/parameters.h>
#include <cloak/output/checkpoint.h>

// These turn the run's parameters into a resolution, and that into settings which repeat it.
namespace cloak
{
  /// Returns what the waves and the noise ask of the mesh. The design adds its own needs.
  ResolutionRequest resolution_request(const Parameters &parameters);

  /// Returns values for the blank settings. One that no value would repeat stays blank.
  SettingTexts resolution_choices(const Resolution &resolution, const Parameters &parameters);

  /// Returns those values for a checkpoint of format 1, which does not store them.
  SettingTexts choices_of_format_1(const SettingTexts &saved, const Parameters &parameters);

  /// Returns the frequencies that first stand for the run's band, for the cloak of this mesh.
  std::vector<double> first_band_frequencies(const Parameters &parameters, const CoarseMesh &mesh);

  /// Returns a warning for each way in which the resolution is too coarse for the request.
  std::vector<std::string> resolution_warnings(const Resolution &resolution,
                                               const ResolutionRequest &request,
                                               const Parameters &parameters);
} // namespace cloak
