#include <cloak/uncertainty/rational_power.h>

#include <Eigen/QR>

namespace cloak
{
  RationalPower::RationalPower(const double exponent, const double lowest, const double highest)
  {
    Assert(0 < lowest && lowest <= highest, dealii::ExcMessage("The range must be positive."));
    // The power is an integral of such fractions over the logarithm of the shift, so evenly spaced
    // logarithms serve well. Fitting the weights needs far fewer of them than a quadrature rule.
    const double span = std::log(highest / lowest);
    constexpr double spacing = 1.2;
    constexpr double overhang = 1.8;
    shifts = {0, 1e3 * highest};
    for (int j = 0; j * spacing < span + 2 * overhang; ++j)
      shifts.push_back(lowest * std::exp(j * spacing - overhang));

    const int n_points = 20 * count(shifts);
    Eigen::MatrixXd relative_terms(n_points, count(shifts));
    Vector scales(shifts.size());
    for (int j = 0; j < count(shifts); ++j)
    {
      scales[j] = std::pow(shifts[j] + lowest, 1 - exponent);
      for (int i = 0; i < n_points; ++i)
      {
        const double x = lowest * std::exp(span * i / (n_points - 1));
        relative_terms(i, j) = scales[j] * std::pow(x, exponent) / (x + shifts[j]);
      }
    }
    weights =
      scales * column(relative_terms.householderQr().solve(Eigen::VectorXd::Ones(n_points)).eval());
  }
} // namespace cloak
