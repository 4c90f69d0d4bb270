#include <cloak/base/dense_algebra.h>
#include <cloak/solvers/gmres.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    MultiVector random_complex(const int rows, const int columns, const unsigned int seed)
    {
      return random_matrix(rows, columns, seed).cast<Complex>() +
             Complex(0, 1) * random_matrix(rows, columns, seed + 1000).cast<Complex>();
    }
  } // namespace

  TEST(Gmres, FindsKnownSolutionsOfColumnsThatConvergeAtDifferentSteps)
  {
    for (unsigned int seed = 0; seed < 12; ++seed)
    {
      const int n = 3 + 7 * static_cast<int>(seed);
      const int width = 1 + static_cast<int>(seed % 5);
      const MultiVector matrix =
        MultiVector::Identity(n, n) + 0.3 / std::sqrt(n) * random_complex(n, n, seed);
      MultiVector known = random_complex(n, width, seed + 50);
      for (int j = 0; j < width; ++j)
        known.col(j) *= std::pow(100., j % 3 - 2);
      MultiVector block = product(matrix, known);
      const int steps = solve_by_gmres(
        Communicator(), [&](const MultiVector &x) { return product(matrix, x); }, block, 1e-11, 60);
      EXPECT_LT((block - known).cwiseAbs().maxCoeff(), 1e-9) << seed;
      EXPECT_LE(steps, std::min(2 * n, 45)) << seed;
    }
  }

  TEST(Gmres, ReturnsItsBestAtTheLimitOfSteps)
  {
    const MultiVector matrix = MultiVector::Identity(40, 40) + 0.05 * random_complex(40, 40, 1);
    const MultiVector load = random_complex(40, 2, 2);
    MultiVector block = load;
    EXPECT_EQ(
      solve_by_gmres(
        Communicator(), [&](const MultiVector &x) { return product(matrix, x); }, block, 1e-12, 5),
      5);
    EXPECT_LT(distance(product(matrix, block), load), 0.05);
    EXPECT_GT(distance(product(matrix, block), load), 1e-6);
  }
} // namespace cloak::test
