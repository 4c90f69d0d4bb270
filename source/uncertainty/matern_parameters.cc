#include <cloak/base/dense.h>
#include <cloak/uncertainty/matern_parameters.h>

namespace cloak
{
  MaternParameters MaternParameters::from_statistics(const int dimension, const double alpha,
                                                     const double deviation, const double length)
  {
    // The ratio of γ to δ sets the length. Their common scale then sets the deviation.
    const double ratio = length * length / (8 * (alpha - dimension / 2.));
    const double scale =
      std::pow(MaternParameters{dimension, alpha, ratio, 1}.deviation() / deviation, 2 / alpha);
    return {dimension, alpha, scale * ratio, scale};
  }

  double MaternParameters::deviation() const
  {
    const double nu = alpha - dimension / 2.;
    return std::sqrt(
      std::tgamma(nu) /
      (std::tgamma(alpha) * std::pow(4 * pi * gamma, dimension / 2.) * std::pow(delta, nu)));
  }

  double MaternParameters::correlation_length() const
  {
    return std::sqrt(8 * (alpha - dimension / 2.) * gamma / delta);
  }
} // namespace cloak
