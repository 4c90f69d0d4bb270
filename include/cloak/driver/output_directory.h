#pragma once

#include <cloak/driver/checkpoints.h>
#include <cloak/output/files.h>

namespace cloak
{
  /// Prepares the directory of a run, so that the run replaces nothing that a user may still need.
  /// Every function is collective on all ranks.
  class OutputDirectory
  {
  public:
    OutputDirectory(Parameters &run_parameters, Run &run) : parameters(run_parameters), state(run)
    {
    }

    /// Makes the directory, and keeps other runs out of it while this object lives.
    void lock();
    /// Moves an earlier run aside unless this one continues it, opens the log and the history, and
    /// writes the resolved input. `design_stem` names the design's file without its ending.
    void open(const Checkpoints &checkpoints, bool restarting, const std::string &design_stem,
              const CoarseMesh &mesh);
    /// Writes parameters.prm, which repeats the run.
    void write_parameters() const;

  private:
    Parameters &parameters;
    Run &state;
    std::optional<DirectoryLock> held_lock;
  };
} // namespace cloak
