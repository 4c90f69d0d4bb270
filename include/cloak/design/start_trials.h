#pragma once

#include <cloak/design/design_settings.h>
#include <cloak/design/initial_design.h>
#include <cloak/design/model.h>

namespace cloak
{
  /// What the search needs of a material: its starts, and a short optimization to judge one by.
  class StartTrials
  {
  public:
    virtual ~StartTrials() = default;

    struct Outcome
    {
      double objective = NAN;
      int iterations = 0;
    };
    /// Moves x by at most that many steps, for the mean of the noise, and then estimates J under
    /// the noise. Steps under the noise would cost several times as much, and rank the starts
    /// worse. Asks `proceed` before each step. Collective on the model's current ranks.
    virtual Outcome run(Vector &x, int n_steps, const std::function<bool()> &proceed) = 0;

    std::vector<std::string> descriptions;
    /// This has a row for each of this rank's variables, and a column for each start.
    Matrix starts;
    /// The number of steps in each round. Only the first round tries every start.
    std::vector<int> rounds;
  };

  /// Returns settings with which the leading eigenvalues tell the starts apart, at a fraction of
  /// the cost of samples.
  ObjectiveSettings for_ranking(ObjectiveSettings settings, const Discretization &space);

  /// Returns the trials of a graded material. The model must be assembled. Collective on the group.
  std::unique_ptr<StartTrials> make_graded_trials(Model &model, const DesignSettings &design,
                                                  const OptimizerSettings &optimizer,
                                                  const InitialDesign &given);
} // namespace cloak
