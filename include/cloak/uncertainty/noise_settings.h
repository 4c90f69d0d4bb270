#pragma once

#include <cloak/uncertainty/joined_inputs.h>
#include <cloak/uncertainty/matern_prior.h>

namespace cloak
{
  /// The settings of all that is random in a run.
  struct NoiseSettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(ParameterValues &values, int dimension);

    /// Returns the Matérn field joined with the further inputs. Collective on the group.
    std::unique_ptr<JoinedInputs> make_input(const Discretization &space) const;

    bool moves_parts() const { return placement_deviation > 0 || rotation_deviation > 0; }

    PriorSettings prior;
    std::vector<RandomInputFactory> further_inputs;
    /// These are for each free solid part as a whole. The rotation is in degrees.
    double placement_deviation = 0;
    double rotation_deviation = 0;
    Expression mean;
    int seed = 1;
    int written_samples = 3;
  };
} // namespace cloak
