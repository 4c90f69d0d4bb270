#include <cloak/base/dense_algebra.h>
#include <cloak/base/sparse.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    MultiVector random_block(const int rows, const int columns, const unsigned int seed)
    {
      const Matrix parts = random_matrix(rows, 2 * columns, seed);
      MultiVector block(rows, columns);
      std::copy(parts.begin(), parts.end(), block.real_row(0));
      return block;
    }

    MultiVector by_definition(const MultiVector &a, const MultiVector &b)
    {
      MultiVector c(a.rows(), b.columns());
      for (int i = 0; i < a.rows(); ++i)
        for (int j = 0; j < b.columns(); ++j)
          for (int k = 0; k < b.rows(); ++k)
            c(i, j) += a(i, k) * b(k, j);
      return c;
    }
  } // namespace

  TEST(Dense, ProductsFollowTheirDefinition)
  {
    for (int seed = 1; seed < 20; ++seed)
    {
      const MultiVector a = random_block(seed, 1 + seed * 7 % 11, seed);
      const MultiVector b = random_block(a.columns(), 1 + seed * 5 % 13, 100 + seed);
      EXPECT_LT(distance(product(a, b), by_definition(a, b)), 1e-14);
      EXPECT_LT(distance(transposed_product(MultiVector(a.transpose()), b), by_definition(a, b)),
                1e-14);
    }
  }

  TEST(Dense, EigenpairsRebuildTheMatrixAndFallInMagnitude)
  {
    Matrix a = random_matrix(12, 12, 1);
    a = a + a.transpose();
    const Eigenpairs<double> pairs = eigenpairs(a);
    Matrix diagonal(12, 12);
    for (int i = 0; i < 12; ++i)
    {
      diagonal(i, i) = pairs.values[i];
      EXPECT_LE(std::abs(pairs.values[i]), std::abs(pairs.values[std::max(0, i - 1)]));
    }
    EXPECT_LT(
      distance(product(product(pairs.vectors, diagonal), Matrix(pairs.vectors.transpose())), a),
      1e-13);
  }

  TEST(Sparse, ProductsMatchDenseOnesAtEveryWidth)
  {
    constexpr int n = 30;
    for (unsigned int seed = 1; seed < 45; ++seed)
    {
      std::mt19937 engine(seed);
      std::vector<int> members(40);
      for (int &member : members)
        member = static_cast<int>(engine() % n);
      SparseMatrix sparse(SparsityPattern::of_cliques(n, {0, 5, 6, 20, 28, 40}, members), true);
      const MultiVector values = random_block(n, n, seed);
      MultiVector dense(n, n);
      for (int i = 0; i < n; ++i)
        for (std::size_t k = sparse.pattern->starts[i]; k < sparse.pattern->starts[i + 1]; ++k)
        {
          const int j = sparse.pattern->columns[k];
          ASSERT_EQ(sparse.pattern->position(i, j), k);
          sparse.real[k] = values(i, j).real();
          sparse.imaginary[k] = i % 2 * values(i, j).imag();
          dense(i, j) = sparse.value(k);
        }
      const MultiVector field = random_block(n, static_cast<int>(seed), seed + 100);
      EXPECT_LT(distance(sparse * field, by_definition(dense, field)), 1e-14);
    }
  }
} // namespace cloak::test
