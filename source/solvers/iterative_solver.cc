#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/profile.h>
#include <cloak/solvers/gmres.h>
#include <cloak/solvers/iterative_solver.h>
#include <cloak/solvers/two_grid_cycle.h>

namespace cloak
{
  namespace
  {
    /// Decides when the factors of an earlier matrix should be replaced: once the steps that they
    /// have cost would have paid for new ones. That at most doubles the least possible cost.
    class FactorAge
    {
    public:
      bool is_old() const { return has_changed; }
      void note_new_matrix() { has_changed = true; }

      /// Records a round of steps on some columns, which lowered their residual by that factor.
      void note_round(const int steps, const int columns, const double reduction)
      {
        if (has_changed)
          wasted_steps += columns * std::max(0., steps - expected_steps(reduction));
        else
        {
          fresh_steps += steps;
          fresh_decades += decades(reduction);
        }
      }

      /// Returns how many steps old factors may take before they are worn out, or else any number.
      double steps_left(const int columns, const double reduction) const
      {
        const double expected = expected_steps(reduction);
        return has_changed
                 ? expected + std::min(expected, (steps_per_factorization - wasted_steps) / columns)
                 : HUGE_VAL;
      }
      bool is_worn_out() const { return has_changed && wasted_steps >= steps_per_factorization; }

    private:
      /// A factorization takes about as long as this many steps of one column.
      static constexpr double steps_per_factorization = 30;

      static double decades(const double reduction)
      {
        return std::clamp(std::log10(reduction), 0., 16.);
      }
      double expected_steps(const double reduction) const
      {
        return 1 + (fresh_decades > 0 ? fresh_steps / fresh_decades : 2) * decades(reduction);
      }

      bool has_changed = false;
      double fresh_steps = 0;
      double fresh_decades = 0;
      double wasted_steps = 0;
    };

    class IterativeSolver : public HelmholtzSolver
    {
    public:
      IterativeSolver(const SolverSettings &given, std::shared_ptr<const Unknowns> numbering,
                      std::unique_ptr<const CycleSpaces> subspaces, const int mesh_dimension)
        : HelmholtzSolver(std::move(numbering)), settings(given), spaces(std::move(subspaces)),
          dimension(mesh_dimension)
      {
      }

    private:
      void prepare() override
      {
        if (!cycle)
          start_cycle();
        else if (has_moved_far())
          renew_factors();
        else
          age.note_new_matrix();
      }

      /// Returns whether the new matrix would change a field of the factorized one by more than a
      /// quarter.
      bool has_moved_far() const
      {
        if (probe.columns() == 0)
          return true;
        const MultiVector field = probe.slice(1, 1);
        const MultiVector change =
          cycle->apply(matrix, unknowns->residual(matrix, probe.slice(0, 1), field));
        return !(unknowns->norms(change)[0] <= unknowns->norms(field)[0] / 4);
      }

      void start_cycle()
      {
        cycle.reset();
        cycle =
          std::make_unique<TwoGridCycle>(unknowns, *spaces, coarse_index, settings, dimension);
        renew_factors();
      }

      void renew_factors()
      {
        cycle->factorize(matrix);
        age = {};
        probe = {};
      }

      MultiVector find_fields(const MultiVector &load, const SolveHints<Complex> &hints) override
      {
        const double tolerance =
          settings.tolerance.value_or(hints.tolerance.value_or(settings.usual_tolerance));
        const bool has_guess = hints.guess != nullptr && hints.guess->columns() == load.columns();
        MultiVector fields(load.rows(), load.columns());
        // Each column has a Krylov basis of its own, so only a few are solved together.
        for (const Range &part : Range{0, load.columns()}.pieces(krylov_columns))
        {
          const MultiVector some = load.slice(part.first, part.size);
          const Vector norms = unknowns->norms(some);
          if (!view(norms).allFinite())
            refuse_infinite_solution();
          const Vector scales =
            norms.apply([](const double norm) { return norm > 0 ? 1 / norm : 0; });
          const MultiVector unit_load = some * view(scales).asDiagonal();
          MultiVector field =
            has_guess ? best_multiples(hints.guess->slice(part.first, part.size), unit_load)
                      : MultiVector(load.rows(), part.size);
          iterate(unit_load, tolerance, field,
                  has_guess ? unknowns->residual(matrix, unit_load, field) : unit_load);
          if (!age.is_old() && probe.columns() == 0 && norms[0] > 0)
            probe = side_by_side(unit_load.slice(0, 1), field.slice(0, 1));
          fields.set_columns(part.first, field * view(norms).asDiagonal());
        }
        return fields;
      }

      /// Scales each guess so that its residual is least. It is then never worse than none.
      MultiVector best_multiples(const MultiVector &guess, const MultiVector &load) const
      {
        MultiVector image = matrix * guess;
        unknowns->restrict_load(image);
        const Vector norms = unknowns->norms(image);
        MultiVector factors =
          unknowns->layout->group().sum(column_products(image.conjugate(), load));
        for (int j = 0; j < count(norms); ++j)
          factors(0, j) = norms[j] > 0 ? factors(0, j) / (norms[j] * norms[j]) : 0;
        return guess * factors.row(0).asDiagonal();
      }

      /// Improves the fields of loads whose norms are 1 or 0, until all true residuals are within
      /// the tolerance.
      void iterate(const MultiVector &load, const double tolerance, MultiVector &field,
                   MultiVector residual)
      {
        Vector norms = unknowns->norms(residual);
        int steps = 0;
        while (norms.max() > tolerance)
        {
          if (age.is_worn_out())
            renew_factors();
          std::vector<int> open;
          for (int j = 0; j < count(norms); ++j)
            if (norms[j] > tolerance)
              open.push_back(j);
          const double before = norms.max();
          const auto allowed = static_cast<int>(
            std::min<double>(std::min(krylov_restart, settings.iterations - steps),
                             std::ceil(age.steps_left(count(open), before / tolerance))));
          MultiVector change = residual.select_columns(open);
          const int taken = take_steps(change, tolerance, allowed);
          for (int k = 0; k < count(open); ++k)
            field.col(open[k]) += change.col(k);
          residual = unknowns->residual(matrix, load, field);
          norms = unknowns->norms(residual);
          if (!view(norms).allFinite())
            refuse_infinite_solution();

          steps += std::max(taken, 1);
          profile().most_krylov_steps = std::max(profile().most_krylov_steps, steps);
          profile().krylov_steps += taken * count(open);
          const double after = norms.max();
          age.note_round(taken, count(open), before / after);
          // GMRES then claims a residual that rounding does not allow.
          const bool is_at_rounding = taken < allowed && after > before / 2;
          if (after <= tolerance || (is_at_rounding && after <= direct_residual))
            return;
          if (steps >= settings.iterations)
            give_up(after, tolerance, steps);
          if ((taken < allowed && !is_at_rounding) || improve_cycle(before / after))
            continue;
          // Restarts rarely speed GMRES up, so a solve that is far too slow need not use up its
          // steps.
          const double steps_needed =
            taken * std::log(after / tolerance) / std::log(before / after);
          if (after >= before || is_at_rounding || steps + steps_needed > 2. * settings.iterations)
            give_up(after, tolerance, steps);
        }
      }

      /// Replaces residuals by the changes of the fields that a round of GMRES finds for them.
      int take_steps(MultiVector &block, const double tolerance, const int most_steps) const
      {
        const auto preconditioned = [&](const MultiVector &load)
        {
          MultiVector product = matrix * cycle->apply(matrix, load);
          unknowns->restrict_load(product);
          return product;
        };
        const int steps =
          solve_by_gmres(unknowns->layout->group(), preconditioned, block, tolerance, most_steps);
        block = cycle->apply(matrix, block);
        return steps;
      }

      /// Gets a better cycle after a round that was too slow, and returns whether there is one.
      bool improve_cycle(const double reduction)
      {
        constexpr double least_usual_reduction = 100;
        if (age.is_old())
          renew_factors();
        else if (reduction < least_usual_reduction && coarse_index + 1 < spaces->n_coarse_spaces())
        {
          ++coarse_index;
          start_cycle();
        }
        else
          return false;
        return true;
      }

      [[noreturn]] void give_up(const double residual, const double tolerance,
                                const int steps) const
      {
        std::string remedy = "The matrix is nearly singular, as at a resonance without any loss. "
                             "Raise Solver/Tolerance, or use Method = direct.";
        if (!spaces->is_whole(coarse_index) && coarse_index + 1 == spaces->n_coarse_spaces())
          remedy = "Its coarse level is too poor, and the memory allows no higher degree there. "
                   "Use more nodes, or raise Solver/Iterations.";
        else if (steps >= settings.iterations)
          remedy = "Raise Solver/Iterations, or use Method = direct.";
        throw NotConverged(text("block iterative did not converge: the relative residual is ",
                                rounded_text(residual, 2), " after ", steps,
                                " steps, and the tolerance is ", rounded_text(tolerance, 2), ". ",
                                remedy));
      }

      SolverSettings settings;
      std::unique_ptr<const CycleSpaces> spaces;
      int dimension;
      int coarse_index = 0;
      std::unique_ptr<TwoGridCycle> cycle;
      FactorAge age;
      /// A load of the factorized matrix, beside its field.
      MultiVector probe;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver> make_iterative_solver(const SolverSettings &settings,
                                                         std::shared_ptr<const Unknowns> unknowns,
                                                         std::unique_ptr<const CycleSpaces> spaces,
                                                         const int dimension)
  {
    return std::make_unique<IterativeSolver>(settings, std::move(unknowns), std::move(spaces),
                                             dimension);
  }
} // namespace cloak
