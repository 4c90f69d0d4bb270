#pragma once

#include <cloak/fem/medium.h>
#include <cloak/material/sound_speed_law.h>

namespace cloak
{
  /// The default bound on |τ|, where τ is a logarithm of the sound speed.
  constexpr double usual_bound = 0.5;

  /// A material whose properties follow one design value τ, and the values that τ may take. By
  /// default τ is a logarithm of the sound speed.
  struct GradedMaterial
  {
    /// Beyond these values, τ is a mistake of units. No mesh could resolve the wave.
    std::pair<double, double> sensible_values() const
    {
      if (!range)
        return {-10, 10};
      return {range->first - largest_mean() / 2, range->second + largest_mean() / 2};
    }

    /// Returns the same limit for the mean of the noise.
    double largest_mean() const { return range ? range->second - range->first : 10; }

    std::shared_ptr<const MaterialLaw> law = std::make_shared<SoundSpeedLaw>(0);
    /// The report calls the material this.
    std::string description = "graded sound speed";
    /// Where τ is a parameter of the material's own, this is the interval in which the law is
    /// known, and `source` names what gives the law.
    std::optional<std::pair<double, double>> range = {};
    std::string source = {};
    double lower_bound = -usual_bound;
    double upper_bound = usual_bound;
    /// The τ that is most like the host, and the unit of τ in steps and in the penalty.
    double zero = 0;
    double scale = 1;
    Findings findings = {};
  };

  /// What the values and units of a material are measured against.
  struct MaterialHost
  {
    MediumSettings medium;
    LengthUnit unit = {};
    /// The run's frequency, if it has only one.
    std::optional<double> frequency = {};
    /// The value of Design/Attenuation.
    double attenuation = 0;
  };

  /// A kind of graded material that Design/Material can name.
  struct MaterialType
  {
    std::string name;
    /// Declares the material's own settings. It may be empty.
    std::function<void(ParameterValues &)> declare_parameters;
    std::function<GradedMaterial(const ParameterValues &, const MaterialHost &)> parse_parameters;
  };

  /// The registry of materials. A type that is added before the parameters are read can be used in
  /// them.
  std::vector<MaterialType> &material_types();

  /// Gives a material with a range the user's bounds, which must lie in that range, and the scale
  /// that follows.
  void read_bounds_in_range(const ParameterValues &values, GradedMaterial &material);
} // namespace cloak
