#include <cloak/base/dense_algebra.h>
#include <cloak/solvers/two_level_solver.h>

namespace cloak
{
  namespace
  {
    class TwoLevelSolver : public HelmholtzSolver
    {
    public:
      TwoLevelSolver(std::shared_ptr<const Unknowns> numbering, CoarseSolve coarse,
                     std::vector<bool> coarse_rows, std::shared_ptr<const double> relative_error)
        : HelmholtzSolver(std::move(numbering), HUGE_VAL), coarse_solve(std::move(coarse)),
          is_coarse(std::move(coarse_rows)), target(std::move(relative_error))
      {
      }

    private:
      MultiVector apply(const MultiVector &field) const
      {
        MultiVector load = matrix * field;
        restrict_load(load);
        return load;
      }

      MultiVector smooth(const MultiVector &load) const
      {
        MultiVector field = smoother.col(0).asDiagonal() * load;
        unknowns->layout->distribute(field);
        return field;
      }

      /// Returns the inner product of each column of a load with the same column of a field.
      MultiVector inner_products(const MultiVector &load, const MultiVector &field) const
      {
        return unknowns->layout->group().sum(column_products(load, field));
      }

      /// Returns the Euclidean product of each column of one block with the same column of another.
      MultiVector euclidean_products(const MultiVector &a, const MultiVector &b) const
      {
        const int n = unknowns->layout->owned_rows();
        return inner_products(a.topRows(n).conjugate(), b.topRows(n));
      }

      Matrix norms(const MultiVector &block) const
      {
        return euclidean_products(block, block).real().cwiseSqrt();
      }

      void prepare(const SparseMatrix & /*overlap*/) override
      {
        const SparsityPattern &pattern = *matrix.pattern;
        MultiVector diagonal = matrix.diagonal();
        MultiVector probe(pattern.rows(), 1);

        restrict_load(diagonal);
        smoother = MultiVector(pattern.rows(), 1);
        for (const int row : unknowns->owned_rows)
        {
          smoother(row, 0) = is_coarse[row] ? 0 : 1. / diagonal(row, 0);
          probe(row, 0) = std::fmod(0.618034 * unknowns->numbers[row], 1) - 0.5;
        }

        // The power method finds the largest eigenvalue of D⁻¹A, which sets the damping.
        double largest = 1;
        for (int step = 0; step < 8; ++step)
        {
          unknowns->layout->distribute(probe);
          probe = smooth(apply(probe / norms(probe)(0, 0)));
          largest = norms(probe)(0, 0);
        }
        smoother *= 1.2 / largest;
      }

      MultiVector precondition(const MultiVector &load) const
      {
        MultiVector field = smooth(load);
        field += coarse_solve(load - apply(field));
        return field + smooth(load - apply(field));
      }

      void solve_in_place(MultiVector &block) const override
      {
        MultiVector residual = std::exchange(block, MultiVector(block.rows(), block.columns()));
        MultiVector direction = precondition(residual);
        MultiVector iterate = block;
        MultiVector least = direction;
        const Matrix allowed = *target * norms(direction);
        MultiVector energy = inner_products(residual, direction);
        // A column that is solved exactly, as one without a load is, has nothing left to divide.
        const auto ratios = [](const MultiVector &a, const MultiVector &b)
        {
          return MultiVector(a.binaryExpr(b, [](const Complex &x, const Complex &y)
                                          { return y == 0. ? 0. : x / y; }));
        };
        constexpr int most_steps = 200;
        for (int step = 0; step < most_steps; ++step)
        {
          const MultiVector change = apply(direction);
          const MultiVector lengths = ratios(energy, inner_products(change, direction));
          iterate += direction * lengths.row(0).asDiagonal();
          residual -= change * lengths.row(0).asDiagonal();
          const MultiVector preconditioned = precondition(residual);
          // The residuals of COCG jump up and down, so the result is the mix of the iterates whose
          // residual is least.
          const MultiVector gap = least - preconditioned;
          const MultiVector shares =
            ratios(euclidean_products(gap, least), euclidean_products(gap, gap));
          least -= gap * shares.row(0).asDiagonal();
          block += (iterate - block) * shares.row(0).asDiagonal();
          if ((norms(least).array() <= allowed.array()).all())
            return;
          const MultiVector former =
            std::exchange(energy, inner_products(residual, preconditioned));
          direction =
            preconditioned + MultiVector(direction * ratios(energy, former).row(0).asDiagonal());
        }
        throw NotConverged(text("the iteration did not converge in ", most_steps, " steps"));
      }

      CoarseSolve coarse_solve;
      std::vector<bool> is_coarse;
      std::shared_ptr<const double> target;
      /// The damping factor divided by the diagonal, in the rows of this rank's unknowns.
      MultiVector smoother;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver> make_two_level_solver(std::shared_ptr<const Unknowns> unknowns,
                                                         CoarseSolve coarse_solve,
                                                         std::vector<bool> is_coarse,
                                                         std::shared_ptr<const double> tolerance)
  {
    AssertDimension(count(is_coarse), unknowns->layout->rows());
    return std::make_unique<TwoLevelSolver>(std::move(unknowns), std::move(coarse_solve),
                                            std::move(is_coarse), std::move(tolerance));
  }
} // namespace cloak
