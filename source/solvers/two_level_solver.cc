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
                     std::vector<bool> coarse_rows, const double relative_error)
        : HelmholtzSolver(std::move(numbering), HUGE_VAL), coarse_solve(std::move(coarse)),
          is_coarse(std::move(coarse_rows)), target(relative_error)
      {
      }

    private:
      Block apply(const Block &field) const
      {
        Block load = matrix * field;
        restrict_load(load);
        return load;
      }

      Block smooth(const Block &load) const
      {
        Block field = smoother.col(0).asDiagonal() * load;
        unknowns->layout->distribute(field);
        return field;
      }

      /// Of each column of a load with that of a field.
      Block inner_products(const Block &load, const Block &field) const
      {
        return unknowns->layout->group().sum(column_products(load, field));
      }

      Matrix norms(const Block &block) const
      {
        const Block owned = block.topRows(unknowns->layout->owned_rows());
        return inner_products(owned, owned.conjugate()).real().cwiseSqrt();
      }

      void prepare(const SparseMatrix & /*overlap*/) override
      {
        const SparsityPattern &pattern = *matrix.pattern;
        Block diagonal(pattern.rows(), 1);
        Block probe(pattern.rows(), 1);
        for (const int row : matrix.occupied_rows())
          diagonal(row, 0) = matrix.value(pattern.position(row, row));
        restrict_load(diagonal);
        smoother = Block(pattern.rows(), 1);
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

      Block precondition(const Block &load) const
      {
        Block field = smooth(load);
        field += coarse_solve(load - apply(field));
        return field + smooth(load - apply(field));
      }

      void solve_in_place(Block &block) const override
      {
        Block residual = std::exchange(block, Block(block.rows(), block.columns()));
        Block direction = precondition(residual);
        const Matrix allowed = target * norms(direction);
        Block energy = inner_products(residual, direction);
        // A column that is solved exactly, as one without a load is, has nothing left to divide.
        const auto ratios = [](const Block &a, const Block &b)
        {
          return Block(a.binaryExpr(b, [](const Complex &x, const Complex &y)
                                    { return y == 0. ? 0. : x / y; }));
        };
        constexpr int most_steps = 100;
        for (int step = 0; step < most_steps; ++step)
        {
          const Block change = apply(direction);
          const Block lengths = ratios(energy, inner_products(change, direction));
          block += direction * lengths.row(0).asDiagonal();
          residual -= change * lengths.row(0).asDiagonal();
          const Block preconditioned = precondition(residual);
          if ((norms(preconditioned).array() <= allowed.array()).all())
            return;
          const Block former = std::exchange(energy, inner_products(residual, preconditioned));
          direction =
            preconditioned + Block(direction * ratios(energy, former).row(0).asDiagonal());
        }
        throw NotConverged(text("the iteration did not converge in ", most_steps, " steps"));
      }

      CoarseSolve coarse_solve;
      std::vector<bool> is_coarse;
      double target;
      /// The damping over the diagonal, in the rows of this rank's unknowns.
      Block smoother;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver> make_two_level_solver(std::shared_ptr<const Unknowns> unknowns,
                                                         CoarseSolve coarse_solve,
                                                         std::vector<bool> is_coarse,
                                                         const double tolerance)
  {
    return std::make_unique<TwoLevelSolver>(std::move(unknowns), std::move(coarse_solve),
                                            std::move(is_coarse), tolerance);
  }
} // namespace cloak
