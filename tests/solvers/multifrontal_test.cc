#include <cloak/base/dense_algebra.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/solvers/multifrontal.h>

#include <support/fixture.h>

#include <Eigen/LU>
#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace cloak::test
{
  namespace
  {
    /// Indefinite and symmetric, from random cliques of nearby rows and one large one. It is
    /// complex from a row on, and often falls into several pieces.
    SparseMatrix random_system(const int n, const int first_complex, std::mt19937 &random)
    {
      std::vector<std::size_t> starts{0};
      std::vector<int> members;
      for (int row = 0; row < n; ++row)
      {
        members.push_back(row);
        for (int k = row == 0 ? n / 3 : static_cast<int>(random() % 4); k > 0; --k)
          members.push_back(static_cast<int>(row == 0 ? random() % n : (row + random() % 9) % n));
        starts.push_back(members.size());
      }
      SparseMatrix matrix(SparsityPattern::of_cliques(n, starts, members), true);
      const Matrix parts = random_matrix(n, 2 * n, random());
      for (int i = 0; i < n; ++i)
        for (std::size_t k = matrix.pattern->starts[i]; k < matrix.pattern->starts[i + 1]; ++k)
        {
          const int j = matrix.pattern->columns[k];
          matrix.real[k] = parts(i, j) + parts(j, i);
          matrix.imaginary[k] =
            std::min(i, j) < first_complex ? 0 : parts(i, n + j) + parts(j, n + i);
        }
      return matrix;
    }
  } // namespace

  TEST(Multifrontal, SolvesRandomSystemsOfAnyWidthWithFixedRows)
  {
    for (int seed = 1; seed <= 60; ++seed)
    {
      std::mt19937 random(seed);
      const int n = 1 + seed * seed / 12;
      std::vector<int> rows;
      for (int row = 0; row < n; ++row)
        if (random() % 8 > 0)
          rows.push_back(row);
      SparseMatrix matrix = random_system(n, n * (seed % 4) / 3, random);
      Multifrontal solver(*matrix.pattern, rows, 2 + seed % 2);
      // The second matrix is real, so the factors are laid out anew.
      for (const bool is_real : {false, true})
      {
        if (is_real)
          matrix.imaginary.clear();
        ASSERT_TRUE(solver.factorize(matrix));
        const int width = 1 + seed % 19;
        MultiVector field(n, width);
        field.add_rows(rows, MultiVector(random_matrix(count(rows), width, seed).cast<Complex>() *
                                         Complex(1, 2)));
        MultiVector solved(n, width);
        solved.add_rows(rows, matrix.multiply_rows(rows, field));
        solver.eliminate(solved);
        solver.substitute(solved);
        EXPECT_LE((solved - field).norm(), 1e-7 * field.norm()) << seed;
        Matrix real_part(n, width);
        real_part.add_rows(rows, Matrix(matrix.multiply_rows(rows, field).real()));
        if (!is_real)
          continue;
        solver.eliminate(real_part);
        solver.substitute(real_part);
        EXPECT_LE((real_part - field.real()).norm(), 1e-7 * field.norm()) << seed;
      }
    }
  }

  TEST(Multifrontal, CondensesAMatrixAndAFormAsDenseAlgebraDoes)
  {
    for (int seed = 3; seed <= 24; ++seed)
    {
      std::mt19937 random(seed);
      const int n = 8 * seed;
      const SparseMatrix matrix = random_system(n, n * (seed % 4) / 3, random);
      SparseMatrix form(matrix.pattern, false);
      std::transform(matrix.real.begin(), matrix.real.end(), form.real.begin(),
                     [](const double x) { return std::cos(x); });
      std::vector<int> kept;
      std::vector<int> rows;
      for (int row = 0; row < n; ++row)
        (row % 5 == 0 ? kept : rows).push_back(row);

      const MultiVector identity = MultiVector::Identity(n, n);
      const MultiVector dense = matrix * identity;
      MultiVector extension = identity.select_columns(kept);
      extension.add_rows(
        rows, -product(MultiVector(dense.select_rows(rows).select_columns(rows).inverse()),
                       dense.select_rows(rows).select_columns(kept)));
      const Multifrontal::Condensed condensed =
        Multifrontal::condense(matrix, form, rows, kept).value();
      EXPECT_LT(distance(condensed.matrix, matrix.multiply_rows(kept, extension)), 1e-8) << seed;
      EXPECT_LT(distance(condensed.form,
                         transposed_product(MultiVector(extension.conjugate()), form * extension)),
                1e-8)
        << seed;
    }
  }

  TEST(Multifrontal, ItsSweepsAndItsSchurComplementSolveTheWholeSystem)
  {
    for (int seed = 2; seed <= 24; ++seed)
    {
      std::mt19937 random(seed);
      const int n = 9 * seed;
      const SparseMatrix matrix = random_system(n, n * (seed % 4) / 3, random);
      std::vector<int> kept;
      std::vector<int> rows;
      for (int row = 0; row < n; ++row)
        (row % (1 + seed % 7) == 0 ? kept : rows).push_back(row);
      Multifrontal solver(*matrix.pattern, rows, 2 + seed % 2, kept);
      const Triplets entries = solver.factorize(matrix).value();
      MultiVector schur(n, n);
      for (int k = 0; k < count(entries.values); ++k)
        schur(entries.columns[k], entries.rows[k]) = schur(entries.rows[k], entries.columns[k]) +=
          entries.values[k];

      const MultiVector field = random_matrix(n, 3, seed).cast<Complex>();
      MultiVector block = matrix * field;
      solver.eliminate(block);
      EXPECT_LT(distance(block.select_rows(kept), product(schur, field).select_rows(kept)), 1e-8);
      for (const int row : kept)
        block.row(row) = field.row(row);
      solver.substitute(block);
      EXPECT_LT(distance(block, field), 1e-7) << seed;
    }
  }

  TEST(Multifrontal, LeavesAResonatingPartToMumps)
  {
    // Each of 30 cliques of 30 rows is coupled to a hub. The first is singular by itself, although
    // the whole matrix is not.
    constexpr int size = 30;
    constexpr int n = size * (size + 1);
    std::vector<std::size_t> starts{0};
    std::vector<int> members;
    for (int first = 0; first < n - size; first += size)
    {
      for (int i = 0; i < size; ++i)
        members.insert(members.end(), {first + i, n - size + (first / size + i % 2) % size});
      starts.push_back(members.size());
    }
    members.resize(members.size() + size);
    std::iota(members.end() - size, members.end(), n - size);
    starts.push_back(members.size());
    SparseMatrix matrix(SparsityPattern::of_cliques(n, starts, members), true);
    for (int i = 0; i < n; ++i)
      matrix.real[matrix.pattern->position(i, i)] = i == 0 ? 1e-14 : 1;
    matrix.real[matrix.pattern->position(0, n - size)] = 1;
    matrix.real[matrix.pattern->position(n - size, 0)] = 1;

    const auto unknowns =
      std::make_shared<Unknowns>(std::make_shared<NodeLayout>(Communicator(), n));
    EXPECT_FALSE(Multifrontal(*matrix.pattern, unknowns->owned_rows).factorize(matrix));
    const auto solver = make_direct_solver({}, unknowns, 2);
    const MultiVector field = random_matrix(n, 3, 1).cast<Complex>();
    for (const double corner : {1e-14, 3.})
    {
      matrix.real[0] = corner;
      solver->factorize(matrix);
      EXPECT_LT(distance(solver->solve(matrix * field), field), 1e-12);
    }
  }
} // namespace cloak::test
