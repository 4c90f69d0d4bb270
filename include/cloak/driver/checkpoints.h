#pragma once

#include <cloak/design/run.h>
#include <cloak/driver/parameters.h>
#include <cloak/driver/restart.h>
#include <cloak/output/search_progress.h>

namespace cloak
{
  /// Reads what an earlier submission of a run has saved, and writes the run's own checkpoints.
  /// Reading changes the parameters to what that submission chose for the blank settings. The
  /// functions that are not const are collective on all ranks, unless they say otherwise.
  class Checkpoints
  {
  public:
    Checkpoints(Parameters &run_parameters, Run &run);

    /// Returns the number of cycles after which a saved validation of this problem drew its
    /// samples, if there is one. It can go on only on that mesh.
    std::optional<int> load_validation();
    /// Reads the newest whole checkpoint, and restores the run's position and history from it.
    /// Throws an InputError if it belongs to another problem.
    void load();
    /// Returns how far the search for a start has come, and settles the number of starts.
    SearchProgress resume_search();

    /// Returns the checkpoint that load() has read, or null if there is none or it was released.
    const Archive *loaded() const { return checkpoint ? &*checkpoint : nullptr; }
    /// Frees the loaded checkpoint on this rank.
    void release() { checkpoint.reset(); }
    /// Returns whether the directory holds anything from which a restart goes on.
    bool has_progress() const;

    /// Returns whether a new checkpoint would keep their cost below a twentieth of the run's.
    bool is_due();
    /// Adds the settings and the progress to an archive that was begun at the time `start`, and
    /// writes it. Only the first rank calls this.
    void save(Archive &archive, double start);

    ProblemIdentity identity;

  private:
    bool has_swept_rows() const;

    Parameters &parameters;
    Run &state;
    CheckpointFiles files;
    std::optional<Archive> checkpoint;
    double next_time = 0;
  };
} // namespace cloak
