#pragma once

#include <cloak/design/run.h>
#include <cloak/design/start_trials.h>
#include <cloak/output/search_progress.h>

namespace cloak
{
  /// The search for a start. Every start gets a short trial, and the best few a second one.
  ///
  /// The groups that would share out columns try different starts side by side, and each does what
  /// a run on its ranks alone would do. All ranks share a start that is left over.
  class SearchTask
  {
  public:
    SearchTask(StartTrials &start_trials, Model &of_trials, SearchProgress &kept, Run &this_run);

    /// Continues from the progress, and saves it whenever it has changed. Returns the chosen design
    /// or, after a stop, the best so far. Collective on all ranks.
    Vector search();

  private:
    /// Returns the starts that take part in a round.
    std::vector<int> field_of(int round) const;
    /// Tries at most as many starts as there are column sharers. A stop leaves the progress as it
    /// was.
    void try_side_by_side(const std::vector<int> &batch, int n_steps);

    StartTrials &trials;
    Model &model;
    Ranks all;
    /// The ranks that try one start together.
    Ranks of_start;
    SearchProgress &progress;
    Run &run;
  };
} // namespace cloak
