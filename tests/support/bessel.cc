#include <support/bessel.h>

namespace cloak::test
{
  namespace
  {
    template <typename Function>
    Complex simpson(const double end, const Function &function)
    {
      constexpr int n = 20000;
      Complex sum = 0;
      for (int i = 0; i <= n; ++i)
        sum += (i == 0 || i == n ? 1. : 2. + 2 * (i % 2)) * function(end * i / n);
      return sum * end / (3. * n);
    }
  } // namespace

  Complex bessel_by_integral(const int order, const Complex &z)
  {
    return simpson(pi, [&](const double t) { return std::cos(z * std::sin(t) - order * t); }) / pi;
  }

  Complex hankel_by_integral(const int order, const Complex &z)
  {
    const Complex i(0, 1);
    const Complex around =
      simpson(pi, [&](const double t) { return std::exp(i * (z * std::sin(t) - order * t)); });
    const Complex along =
      simpson(std::asinh((40 + 6 * order) / z.real()),
              [&](const double t)
              {
                return (std::exp(order * t) + std::pow(-1, order) * std::exp(-order * t)) *
                       std::exp(-z * std::sinh(t));
              });
    return (around - i * along) / pi;
  }
} // namespace cloak::test
