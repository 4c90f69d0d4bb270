#include <cloak/base/dense_algebra.h>
#include <cloak/fem/embedding.h>
#include <cloak/solvers/two_level_solver.h>
#include <cloak/wave/adjoint_problem.h>
#include <cloak/wave/error_estimator.h>
#include <cloak/wave/far_field.h>

namespace cloak
{
  namespace
  {
    std::vector<int> rows_of_cell(const Discretization &space, const int cell)
    {
      return {space.rows_of(cell), space.rows_of(cell) + space.nodes_per_cell()};
    }

    /// A solver of the richer space that uses the solver of ours. `whole` holds our system on the
    /// whole mesh, if the frequency's own is condensed.
    std::unique_ptr<HelmholtzSolver> solver_above(WaveSystem &own, std::optional<WaveSystem> &whole,
                                                  const double frequency,
                                                  const std::vector<Source> &sources,
                                                  const Embedding &embedding, const Exterior &rich)
    {
      if (own.is_condensed())
      {
        SolvePlan plan = own.plan;
        plan.condense = false;
        whole
          .emplace(Exterior(own.discretization, own.physics, frequency, sources,
                            own.whole_observation.matrix),
                   0, plan)
          .set_material(own.material());
      }
      WaveSystem &coarse = whole ? *whole : own;
      // Jacobi's method fails in a PML, which therefore keeps our degree. Green's formula checks
      // it.
      const Domain &domain = rich.space.domain();
      std::vector<bool> in_pml;
      for (const Point &node : rich.space.node_positions())
        in_pml.push_back(domain.beyond(domain.undamped, node) > -1e-9 * domain.half_width());

      return make_two_level_solver(
        rich.unknowns[0],
        // If our own solver iterates too, a few digits are enough for a preconditioner.
        [&](const MultiVector &load)
        { return embedding.prolong(coarse.solve_to(1e-3, embedding.restrict(load))); },
        std::move(in_pml));
    }

    /// By Galerkin orthogonality the error is the operator's form on the parts of u⁺ and of the
    /// adjoint that our space misses. The product of their energies bounds each cell's share, and
    /// does not cancel by accident.
    void add_indicators(const WaveSystem &rich_system, const Discretization &coarse,
                        const MultiVector &field, const MultiVector &adjoint, const Vector &weights,
                        Vector &indicators)
    {
      const Discretization &rich = rich_system.discretization;
      const MultiVector projection = product(cell_interpolation(coarse.nodes(), rich.nodes()),
                                             cell_interpolation(rich.nodes(), coarse.nodes()))
                                       .cast<Complex>();
      const MultiVector both = side_by_side(field, adjoint);
      const int n = count(weights);
      rich.visit_helmholtz(
        rich_system.wavenumber, rich_system.physics.exterior, HarmonicPart::plain,
        [](int /*cell*/) { return true; },
        [&](const int cell, const MultiVector &matrix)
        {
          MultiVector missed = both.select_rows(rows_of_cell(rich, cell));
          missed -= product(projection, missed);
          const MultiVector energies = column_products(missed.conjugate(), product(matrix, missed));
          for (int j = 0; j < n; ++j)
            indicators[cell] +=
              2 * weights[j] * std::sqrt(std::abs(energies(0, j)) * std::abs(energies(0, n + j)));
        });
    }

    /// Adds one harmonic's part to the indicators, and returns its part of Q's gradient in the
    /// material.
    Vector weigh_cells(Harmonic &coarse, Harmonic &fine, const Embedding &embedding,
                       const Vector &weights, Vector &indicators)
    {
      const ForwardSolution &better = fine.solution();
      const MultiVector ours = embedding.prolong(coarse.system.extend(coarse.solution().scattered));
      const MultiVector adjoint =
        fine.system.solve(fine.forward.observe(0.5 * (better.scattered + ours)).adjoint_load);
      add_indicators(fine.system, coarse.system.discretization, better.scattered, adjoint, weights,
                     indicators);

      Vector gradient(0., fine.system.discretization.weights().size());
      if (!fine.system.has_material())
        return gradient;
      const std::vector<Linearization> linearized =
        AdjointProblem(fine.system).linearize(better, adjoint);
      for (int j = 0; j < count(weights); ++j)
        gradient += weights[j] * linearized[j].gradient;
      return gradient;
    }

    Vector variation_within_cells(const Discretization &space, const Vector &density)
    {
      Vector variation(0., space.n_cells());
      const int n = space.points_per_cloak_cell();
      const Vector means =
        column(space.design_basis().integrate(as_column(density), space.weights())) /
        space.cell_measures();
      for (int point = 0; point < count(density); ++point)
        variation[space.cloak_cells()[point / n]] +=
          space.weights()[point] * std::pow(density[point] - means[point / n], 2);
      return variation;
    }

    /// Fills in a frequency's rows. Only the first harmonic sharer does, so the tables add up.
    void add_figures(Frequency &frequency, const MomentProbe &probe, Matrix &table)
    {
      const MultiVector echo = frequency.sum(
        [](Harmonic &harmonic) { return echoes(harmonic.forward, harmonic.solution()); });
      Matrix rows(echo.rows(), WaveFigure::n_columns);
      rows.set_columns(WaveFigure::q, as_column(frequency.q()));
      rows.set_columns(WaveFigure::cross_section, as_column(frequency.cross_section()));
      rows.set_columns(WaveFigure::absorption, as_column(frequency.absorption()));
      rows.col(WaveFigure::echo_real) = echo.real();
      rows.col(WaveFigure::echo_imaginary) = echo.imag();
      if (const Receivers &receivers = *frequency.system().physics.receivers; !receivers.empty())
        rows.set_columns(WaveFigure::at_receivers,
                         as_column(receivers.mean_square(frequency.pressures())));
      if (probe)
        rows.set_columns(WaveFigure::mean_shift, probe(frequency));
      if (frequency.harmonic_sharers.is_root())
        table.middleRows(frequency.first_wave, rows.rows()) = rows;
    }
  } // namespace

  Matrix wave_figures(WaveSet &waves, const MomentProbe &probe)
  {
    Matrix table(waves.n_waves(), WaveFigure::n_columns);
    for (int f = waves.ranks.column_sharers.rank(); f < count(waves.frequencies);
         f += waves.ranks.column_sharers.size())
      add_figures(waves.frequencies[f], probe, table);
    return waves.ranks.across_groups.sum(std::move(table));
  }

  ErrorEstimate estimate_error(WaveSet &waves, Matrix figures, const RicherModel &rich,
                               const bool with_indicators)
  {
    AssertDimension(figures.rows(), waves.n_waves());
    const auto observation =
      std::make_shared<const SparseMatrix>(rich.physics.goal->assemble(rich.space));
    const Embedding embedding(waves.discretization.nodes(), rich.space.nodes());
    SolverSlots slots;
    Matrix table(waves.n_waves(), WaveFigure::n_columns);
    bool has_failed = false;
    Vector indicators(0., rich.space.n_cells());
    Vector gradient(0., rich.space.weights().size());
    for (int f = waves.ranks.column_sharers.rank(); f < count(waves.frequencies);
         f += waves.ranks.column_sharers.size())
    {
      Frequency &frequency = waves.frequencies[f];
      const double cycles_per_time =
        waves.settings.frequencies[frequency.first_wave / waves.n_sources()];
      const Exterior exterior(rich.space, rich.physics, cycles_per_time, waves.settings.sources,
                              observation);
      std::optional<WaveSystem> whole;
      const bool iterates =
        checks_iteratively(waves.discretization.dimension(), waves.discretization.degree());
      if (iterates)
        *slots.of(0) = {solver_above(frequency.harmonics[0].system, whole, cycles_per_time,
                                     waves.settings.sources, embedding, exterior)};
      Frequency richer(frequency.first_wave, exterior, waves.settings.sources, rich.plan, slots,
                       frequency.harmonic_sharers);
      richer.set_material(rich.material);
      const Vector weights = waves.of_frequency(as_vector(waves.settings.weights), frequency);
      try
      {
        // Only the wave itself must be exact. The indicators and the moments are rough anyway.
        if (iterates)
        {
          richer.set_tolerance(2e-5);
          richer.harmonics[0].solution();
          richer.set_tolerance(2e-3);
        }
        for (int h = 0; h < count(richer.harmonics) && with_indicators; ++h)
          gradient += weigh_cells(frequency.harmonics[h], richer.harmonics[h], embedding, weights,
                                  indicators);
        add_figures(richer, rich.probe, table);
      }
      catch (const NotConverged &)
      {
        // The other groups must not be left waiting. Those that share this frequency's harmonics
        // are in the middle of a sum, so only the end of the run can tell them.
        if (frequency.harmonic_sharers.size() > 1)
          throw;
        has_failed = true;
      }
    }

    const Communicator &across = waves.ranks.across_groups;
    if (across.any(has_failed))
      return {{}, {}, NAN, NAN};
    table = across.sum(std::move(table));
    const Vector differences = as_vector(waves.settings.weights) *
                               (column(table, WaveFigure::q) - column(figures, WaveFigure::q));
    return {std::move(figures),     std::move(table),
            total(differences),     total(std::abs(differences)),
            across.sum(indicators), variation_within_cells(rich.space, across.sum(gradient))};
  }
} // namespace cloak
