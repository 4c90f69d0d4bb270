#pragma once

#include <cloak/design/initial_design.h>
#include <cloak/input/parameters.h>
#include <cloak/input/restart_settings.h>

// From the run's parameters to the resolution, and back to the settings that repeat it.
namespace cloak
{
  /// Then forward solves alone get a precise resolution.
  bool wants_target_strengths(const Parameters &parameters);

  /// For all that is known before there is a mesh.
  ResolutionRequest resolution_request(const Parameters &parameters);

  /// Closely spaced, since a table's extremes need not lie at the bounds.
  Vector values_within_bounds(const DesignSettings &design);

  /// The slowness that the design has or may reach, on the cloak's cells of a lattice with two
  /// intervals.
  double slowness_on(const CellLattice &cloak, const InitialDesign &design,
                     const Parameters &parameters, const Communicator &group);

  /// The values for the settings that were left blank. One that no value would repeat stays blank.
  SettingTexts resolution_choices(const Resolution &resolution, const Parameters &parameters);

  /// What release 1.0 chose for such settings. Its checkpoints do not say.
  SettingTexts choices_of_format_1(const SettingTexts &saved, const Parameters &parameters);

  /// The message for a problem that does not fit. `need` describes the memory.
  std::string too_large(const Parameters &parameters, double unknowns, const std::string &need);

  /// Where the resolution is too coarse for the request.
  std::vector<std::string> resolution_doubts(const Resolution &resolution,
                                             const ResolutionRequest &request,
                                             const Parameters &parameters);
} // namespace cloak
