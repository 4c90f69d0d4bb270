#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/gauss_newton.h>

namespace cloak
{

  int count_radiating_modes(const WaveSystem &system)
  {
    const Discretization &space = system.discretization;
    double radius = 0;
    for (const Point &centre : space.cell_centres())
      radius = std::max(radius, norm(centre - space.domain().centre()));
    const double order = system.wavenumber * space.group().max(radius);
    // A few readings see no more modes than their number. Two more make the range finder safe.
    const Observation &observation = system.whole_observation;
    const double most = space.group().any(!observation.sparse_rows().empty())
                          ? 1e6
                          : observation.dense->weights.columns() + 2;
    // About an axis, each harmonic has one mode for each order from its own on.
    if (space.domain().is_axial())
      return static_cast<int>(
        std::min(most, std::max(order + 2 * std::cbrt(order) + 5 - system.harmonic, 3.)));
    return static_cast<int>(std::min(most, space.dimension() == 2
                                             ? 2 * order + 4 * std::cbrt(order) + 8
                                             : std::pow(order + 4, 2)));
  }

  OutgoingModes::OutgoingModes(WaveSystem &wave_system, const int n, const std::uint64_t seed,
                               const Communicator &column_sharers)
    : system(wave_system)
  {
    const Discretization &space = system.discretization;
    const CloakBasis &basis = space.wave_basis();

    const Range own = column_sharers.share(n);
    const RandomNormals random{seed, Stream::modes};
    MultiVector loads(basis.n_rows, own.size);
    CellValues<Complex> density(basis, own.size);
    for (int cell = 0; cell < basis.n_cells(); ++cell)
    {
      for (int j = 0; j < own.size; ++j)
      {
        double white = 0;
        for (int q = 0, point = cell * basis.points_per_cell(); q < basis.points_per_cell();
             ++q, ++point)
        {
          if (const int c = point / space.points_per_cloak_cell();
              q % space.points_per_cloak_cell() == 0)
            white =
              random(own.first + j, space.cloak_numbers()[c]) / std::sqrt(space.cell_measures()[c]);
          density[q * basis.rows_per_point()][j] = white * space.weights()[point];
        }
      }
      density.integrate(cell, loads);
    }
    const MultiVector fields =
      column_sharers.join_columns(system.solve(system.from_cloak(loads)), n);
    const MultiVector observed = system.observe(fields, SourceOfColumn::none());
    MultiVector gram = space.group().sum(transposed_product(observed, fields));
    column_sharers.broadcast(gram.data(), gram.size());

    constexpr double weakest = 1e-6;
    Eigenpairs<Complex> modes = eigenpairs(gram);
    int n_modes = 0;
    for (; n_modes < n && modes.values[n_modes] > weakest * modes.values[0]; ++n_modes)
      modes.vectors.col(n_modes) /= std::sqrt(modes.values[n_modes]);
    adjoint_loads = product(observed, MultiVector(modes.vectors.slice(0, n_modes).conjugate()));
  }

  /// A mode's amplitude has the derivative ∫ c ⟦p,w⟧₁, with that mode's adjoint p, and Q sums their
  /// squares.
  Matrix OutgoingModes::gauss_newton_factor(const ForwardSolution &forward, const Vector &weights,
                                            const Communicator &column_sharers) const
  {
    AssertDimension(count(weights), forward.total.columns());
    const PhaseTimer timer(Phase::kernels);
    const Discretization &space = system.discretization;
    const Range own = column_sharers.share(adjoint_loads.columns());
    const int n = own.size;
    const MultiVector adjoints = system.on_cloak(system.solve(adjoint_loads.slice(own.first, n)));
    const Vector scales = std::sqrt(2. * weights);
    const ComplexVector &first = system.coefficient_derivative(1);
    const int per_point = space.wave_basis().rows_per_point();
    CellValues<Complex> p(space.wave_basis(), n);
    Matrix factor(space.design_basis().n_rows, 2 * n * count(weights));
    const int end = space.wave_basis().points_per_cell() * per_point;
    for (const int cell : system.active_cells())
    {
      p.evaluate(cell, adjoints);
      for (int r = 0, row = cell * end; r < end; ++r, ++row)
      {
        double *out = factor.row_data(space.design_row(row / per_point));
        for (int source = 0; source < count(weights); ++source)
        {
          const Complex with_w = scales[source] * space.weights()[row / per_point] *
                                 times(first[row], forward.total(row, source));
          for (int j = 0; j < n; ++j)
          {
            const Complex derivative = times(with_w, p[r][j]);
            *out++ += derivative.real();
            *out++ += derivative.imag();
          }
        }
      }
    }
    return factor;
  }
} // namespace cloak
