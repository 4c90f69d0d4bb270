#include <cloak/uncertainty/noise_settings.h>

namespace cloak
{
  void NoiseSettings::declare_parameters(ParameterValues &values)
  {
    prior.declare_parameters(values);
    for (const RandomInputType &type : random_input_types())
      type.declare_parameters(values);
    values.declare_entry("Uncertainty/Mean", "0", Pattern::text(),
                         "The mean of the error: a number or a formula.");
    values.add_parameter("Uncertainty/Seed", &seed, Pattern::integer(0, 2147483647),
                         "The seed of all random numbers.");
    values.add_parameter(
      "Uncertainty/Written samples", &written_samples, Pattern::integer(0, 100),
      "The number of samples of the error in solution.pvtu, if the run uses the noise.",
      OnRestart::free);
  }

  void NoiseSettings::parse_parameters(ParameterValues &values, const int dimension)
  {
    prior.parse_parameters(values, dimension);
    mean = Expression(values.text_of("Uncertainty/Mean"), values.describe("Uncertainty/Mean"));
    for (const RandomInputType &type : random_input_types())
      if (RandomInputFactory factory = type.parse_parameters(values))
        further_inputs.push_back(std::move(factory));
  }

  std::unique_ptr<RandomInput> NoiseSettings::make_input(const Discretization &space) const
  {
    std::vector<std::unique_ptr<RandomInput>> inputs;
    inputs.push_back(std::make_unique<MaternPrior>(space, prior, seed));
    // A user's seed has 31 bits, so these are no other run's.
    for (const RandomInputFactory &make : further_inputs)
      inputs.push_back(make(space, seed + (std::uint64_t(inputs.size()) << 32U)));
    return join(std::move(inputs));
  }
} // namespace cloak
