#pragma once

#include <cloak/driver/start_trials.h>
#include <cloak/output/log.h>
#include <cloak/output/search_progress.h>
#include <cloak/parallel/stop_request.h>

namespace cloak
{
  /// The search for a start. Every start gets a short trial, and the best few a second one.
  ///
  /// Crews try different starts side by side, and each does what a run on that crew alone would do.
  /// All ranks share a start that is left over.
  class SearchTask
  {
  public:
    SearchTask(StartTrials &start_trials, Model &of_trials, SearchProgress &kept, Log &run_log,
               StopRequest &stop_request);

    /// Continues from the progress, and calls `save` whenever it has changed. Returns the chosen
    /// design or, after a stop, the best so far.
    Vector run(const std::function<void()> &save);

  private:
    /// The starts that take part in a round.
    std::vector<int> field_of(int round) const;
    /// At most one start for each crew. A stop leaves the progress as it was.
    void try_side_by_side(const std::vector<int> &batch, int n_steps);

    StartTrials &trials;
    Model &model;
    Ranks all;
    Ranks crew;
    /// This rank, and those with the same place in the other crews.
    Communicator crews;
    SearchProgress &progress;
    Log &log;
    StopRequest &stop;
  };
} // namespace cloak
