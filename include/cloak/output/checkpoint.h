#pragma once

#include <cloak/optimize/optimizer_state.h>
#include <cloak/output/archive.h>
#include <cloak/output/results.h>
#include <cloak/uncertainty/validation.h>

// What a run keeps in an Archive. Values are stored by the identity of their cell or node, so any
// number of ranks can read them. Storing is collective, and completes the archive of the first
// rank.
namespace cloak
{
  /// The values of settings by their keys.
  using SettingTexts = std::map<std::string, std::string>;

  /// Where a run is.
  struct RunPosition
  {
    int cycle = 0;
    /// Of the threshold, and the iteration at which it began.
    int stage = 0;
    int stage_start = 0;
    /// On this mesh.
    int iteration = 0;
    /// Whether the optimizer has evaluated its design at this stage.
    bool started = false;
  };

  /// Under a prefix, such as "setting ".
  void store_settings(Archive &archive, const std::string &prefix, const SettingTexts &settings);
  SettingTexts restore_settings(const Archive &archive, const std::string &prefix);

  void store_progress(Archive &archive, const RunPosition &position, const Results &results);
  RunPosition restore_progress(const Archive &archive, Results &results);

  void store_optimizer(Archive &archive, const OptimizerState &state, const Communicator &group);
  OptimizerState restore_optimizer(const Archive &archive, const Discretization &space);

  /// A validation's samples so far, and the material that they are of.
  void store_samples(Archive &archive, const ValidationSums &sums, const Vector &tau,
                     const Discretization &space);
  /// Gives nothing if they are of another material or mesh.
  std::optional<ValidationSums> restore_samples(const Archive &archive, const Vector &tau,
                                                const Discretization &space);
} // namespace cloak
