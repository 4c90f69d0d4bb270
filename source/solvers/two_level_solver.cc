#include <cloak/base/dense_algebra.h>
#include <cloak/solvers/jacobi.h>
#include <cloak/solvers/two_level_solver.h>

namespace cloak
{
  namespace
  {
    class TwoLevelSolver : public HelmholtzSolver
    {
    public:
      TwoLevelSolver(std::shared_ptr<const Unknowns> numbering, CoarseSolve coarse,
                     std::vector<bool> coarse_rows)
        : HelmholtzSolver(std::move(numbering)), coarse_solve(std::move(coarse)),
          is_coarse(std::move(coarse_rows))
      {
      }

    private:
      MultiVector apply(const MultiVector &field) const
      {
        MultiVector load = matrix * field;
        unknowns->restrict_load(load);
        return load;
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

      void prepare() override { jacobi.emplace(unknowns, matrix, is_coarse); }

      MultiVector precondition(const MultiVector &load) const
      {
        constexpr double length = 1.2;
        MultiVector field(load.rows(), load.columns());
        jacobi.value().step(length, load, field);
        field += coarse_solve(load - apply(field));
        jacobi.value().step(length, load - apply(field), field);
        return field;
      }

      MultiVector find_fields(const MultiVector &load, const SolveHints<Complex> &hints) override
      {
        MultiVector residual = load;
        MultiVector block(load.rows(), load.columns());
        MultiVector direction = precondition(residual);
        MultiVector iterate = block;
        MultiVector least = direction;
        const Matrix allowed = hints.tolerance.value() * norms(direction);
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
            return block;
          const MultiVector former =
            std::exchange(energy, inner_products(residual, preconditioned));
          direction =
            preconditioned + MultiVector(direction * ratios(energy, former).row(0).asDiagonal());
        }
        throw NotConverged(text("the iteration did not converge in ", most_steps, " steps"));
      }

      CoarseSolve coarse_solve;
      std::vector<bool> is_coarse;
      std::optional<Jacobi> jacobi;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver> make_two_level_solver(std::shared_ptr<const Unknowns> unknowns,
                                                         CoarseSolve coarse_solve,
                                                         std::vector<bool> is_coarse)
  {
    AssertDimension(count(is_coarse), unknowns->layout->rows());
    return std::make_unique<TwoLevelSolver>(std::move(unknowns), std::move(coarse_solve),
                                            std::move(is_coarse));
  }
} // namespace cloak
