#include <cloak/uncertainty/noise_settings.h>

namespace cloak
{
  void NoiseSettings::declare_parameters(ParameterValues &values)
  {
    prior.declare_parameters(values);
    for (const RandomInputType &type : random_input_types())
      type.declare_parameters(values);
    values.add_parameter("Uncertainty/Placement deviation", &placement_deviation,
                         Pattern::number(0),
                         "The standard deviation of each free solid part's place, in each "
                         "coordinate. A ring moves only along the axis.");
    values.add_parameter(
      "Uncertainty/Rotation deviation", &rotation_deviation, Pattern::number(0, 10),
      "The standard deviation of each free solid part's turn about its centroid, in degrees.");
    values.declare_entry("Uncertainty/Mean", "0", Pattern::text(),
                         "The mean of the error: a number or a formula. For solid parts it is how "
                         "far the edges lie inward of those that are drawn.");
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

  std::unique_ptr<JoinedInputs> NoiseSettings::make_input(const Discretization &space) const
  {
    RandomInputs inputs;
    if (!prior.is_off)
      inputs.push_back(std::make_shared<MaternPrior>(space, prior, seed));
    // A user's seed has 31 bits, so these are no other run's.
    for (std::uint64_t i = 0; i < further_inputs.size(); ++i)
      inputs.push_back(further_inputs[i](space, seed + ((i + 1) << 32U)));
    return std::make_unique<JoinedInputs>(space, seed, std::move(inputs));
  }
} // namespace cloak
