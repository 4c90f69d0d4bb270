#pragma once

#include <cloak/uncertainty/matern_prior.h>

namespace cloak
{
  /// The settings of all that is random in a run.
  struct NoiseSettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(ParameterValues &values, int dimension);

    /// Returns the Matérn field joined with the further inputs. Collective on the group.
    std::unique_ptr<RandomInput> make_input(const Discretization &space) const;

    PriorSettings prior;
    std::vector<RandomInputFactory> further_inputs;
    Expression mean;
    int seed = 1;
    int written_samples = 3;
  };
} // namespace cloak
