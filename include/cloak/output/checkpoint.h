#pragma once

#include <cloak/optimize/optimizer_state.h>
#include <cloak/output/archive.h>
#include <cloak/output/results.h>
#include <cloak/uncertainty/validation.h>

// What a run keeps in an Archive. Values are stored by the identity of their cell or node, so any
// number of ranks can read them. Restoring the samples is collective on the group.
namespace cloak
{
  /// The values of settings by their keys.
  using SettingTexts = std::map<std::string, std::string>;

  /// Where a run is.
  struct RunPosition
  {
    int cycle = 0;
    /// The stage of the threshold or the topology, and the iteration at which the former began.
    int stage = 0;
    int stage_start = 0;
    /// The number of iterations on this mesh.
    int iteration = 0;
    /// Whether the optimizer has evaluated its design at this stage.
    bool started = false;
  };

  /// Stores the settings with a prefix, such as "setting ", before each key.
  void store_settings(Archive &archive, const std::string &prefix, const SettingTexts &settings);
  SettingTexts restore_settings(const Archive &archive, const std::string &prefix);

  void store_progress(Archive &archive, const RunPosition &position, const Results &results);
  RunPosition restore_progress(const Archive &archive, Results &results);

  void store_optimizer(Archive &archive, const OptimizerState &state, const Discretization &space);
  OptimizerState restore_optimizer(const Archive &archive, const Discretization &space);

  /// Stores a validation's sums so far, and the material that they belong to.
  void store_samples(Archive &archive, const ValidationSums &sums, const Vector &tau,
                     const Discretization &space, const Receivers &receivers);
  /// Returns nothing if the saved sums belong to another material or mesh, or lack these receivers.
  std::optional<ValidationSums> restore_samples(const Archive &archive, const Vector &tau,
                                                const Discretization &space,
                                                const Receivers &receivers);
} // namespace cloak
