#include <cloak/base/hankel.h>

#include <support/bessel.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  TEST(Hankel, MatchesItsIntegralForDampedWaves)
  {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> share(0, 1);
    for (int i = 0; i < 60; ++i)
    {
      const double x = 0.01 * std::pow(4000, share(random));
      const Complex z(x, std::min(0.33 * x, 5.) * share(random));
      for (const int order : {0, 1})
        EXPECT_LT(std::abs(hankel(order, z) / hankel_by_integral(order, z) - 1.), 1e-6) << z;
    }
  }
} // namespace cloak::test
