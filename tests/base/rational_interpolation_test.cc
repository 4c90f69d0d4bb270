#include <cloak/base/rational_interpolation.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  TEST(RationalInterpolation, FindsSharedPolesBetweenItsNodes)
  {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> uniform;
    constexpr int n_functions = 12;
    for (int trial = 0; trial < 30; ++trial)
    {
      // Each peak is a hundred times narrower than the gaps between the nodes.
      const std::array poles{Complex(1 + uniform(random), -1e-3),
                             Complex(1 + uniform(random), -1e-3)};
      MultiVector residues(2, n_functions);
      for (Complex &residue : residues)
        residue = std::polar(1., 2 * pi * uniform(random));
      const auto values_at = [&](const double x) {
        return Matrix((residues.row(0) / (x - poles[0]) + residues.row(1) / (x - poles[1])).real());
      };

      std::vector<double> nodes(12);
      Matrix samples(count(nodes), n_functions);
      for (int i = 0; i < count(nodes); ++i)
      {
        nodes[i] = 1 + i / 11.;
        samples.row(i) = values_at(nodes[i]);
      }
      const double x = poles[0].real() + 5e-4;
      const Matrix interpolated =
        RationalInterpolation(nodes, samples, x).weights_at(x).lazyProduct(samples);
      EXPECT_LT((interpolated - values_at(x)).norm(), 1e-3 * values_at(x).norm()) << trial;
    }
  }
} // namespace cloak::test
