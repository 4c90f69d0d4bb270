#include <cloak/base/profile.h>
#include <cloak/wave/incremental_problem.h>

namespace cloak
{
  Block IncrementalProblem::load(const CloakBasis &basis, const Matrix &directions,
                                 const Block &f) const
  {
    const Discretization &space = system.discretization;
    const int n = directions.columns();
    CellValues<double> a(basis, n);
    CellValues<Complex> density(space.wave_basis, n);
    Block loads(space.wave_basis.n_rows, n);
    for (int cell = 0, point = 0; cell < basis.n_cells(); ++cell)
    {
      a.evaluate(cell, directions);
      for (int q = 0; q < basis.points_per_cell(); ++q, ++point)
      {
        const Complex factor = 2 * space.weights[point] * times(system.kappa()[point], f(point, 0));
        const double *in = a[q];
        Complex *out = density[q];
        for (int j = 0; j < n; ++j)
          out[j] = factor * in[j];
      }
      density.integrate(cell, loads);
    }
    return loads;
  }

  Matrix IncrementalProblem::hessian_loads(const CloakBasis &basis, const Matrix &directions,
                                           const Increments &fields) const
  {
    const Discretization &space = system.discretization;
    const int n = directions.columns();
    CellValues<double> a(basis, n);
    CellValues<Complex> u_a(space.wave_basis, n);
    CellValues<Complex> p_a(space.wave_basis, n);
    Matrix loads(basis.n_rows, n);
    for (int cell = 0, point = 0; cell < basis.n_cells(); ++cell)
    {
      a.evaluate(cell, directions);
      u_a.evaluate(cell, fields.forward);
      p_a.evaluate(cell, fields.adjoint);
      for (int q = 0; q < basis.points_per_cell(); ++q, ++point)
      {
        const Complex kappa = 4 * space.weights[point] * system.kappa()[point];
        const Complex kappa_w = times(kappa, state.total(point, 0));
        const Complex kappa_p = times(kappa, state.adjoint(point, 0));
        const double local = 2 * times(kappa_w, state.adjoint(point, 0)).real();
        double *density = a[q];
        const Complex *u = u_a[q];
        const Complex *p = p_a[q];
        for (int j = 0; j < n; ++j)
          density[j] =
            times(kappa_w, p[j]).real() + times(kappa_p, u[j]).real() + local * density[j];
      }
      a.integrate(cell, loads);
    }
    return loads;
  }

  Matrix IncrementalProblem::apply_hessian(const CloakBasis &basis, const Matrix &directions,
                                           Increments *kept) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = directions.columns();
    const int n_rows = system.discretization.wave_basis.n_rows;
    Matrix loads(basis.n_rows, n);
    if (kept != nullptr && (n == 0 || n > system.plan.block_width))
      *kept = {Block(n_rows, n), Block(n_rows, n)};
    for (const Range &part : Range{0, n}.pieces(system.plan.block_width))
    {
      const Matrix some = directions.slice(part.first, part.size);
      Increments fields;
      Block block = system.solve(system.from_cloak(load(basis, some, state.total)));
      Block adjoint_load = system.from_cloak(load(basis, some, state.adjoint));
      system.add_observation(block, adjoint_load);
      fields.forward = system.on_cloak(std::move(block));
      fields.adjoint = system.on_cloak(system.solve(std::move(adjoint_load)));
      loads.set_columns(part.first, hessian_loads(basis, some, fields));
      if (kept != nullptr && part.size == n)
        *kept = std::move(fields);
      else if (kept != nullptr)
      {
        kept->forward.set_columns(part.first, fields.forward);
        kept->adjoint.set_columns(part.first, fields.adjoint);
      }
    }
    return loads;
  }

  Block IncrementalProblem::second_order_sums(const CloakBasis &basis, const Matrix &v,
                                              const Matrix &y, const Increments &of_v,
                                              const Block &forward_of_y) const
  {
    const PhaseTimer timer(Phase::kernels);
    const CloakBasis &wave_basis = system.discretization.wave_basis;
    const int n = v.columns();
    CellValues<double> v_values(basis, n);
    CellValues<double> y_values(basis, n);
    CellValues<Complex> u_v(wave_basis, n);
    CellValues<Complex> p_v(wave_basis, n);
    CellValues<Complex> u_y(wave_basis, n);
    Block sums(state.total.rows(), 4);
    for (int cell = 0, point = 0; cell < basis.n_cells(); ++cell)
    {
      v_values.evaluate(cell, v);
      y_values.evaluate(cell, y);
      u_v.evaluate(cell, of_v.forward);
      p_v.evaluate(cell, of_v.adjoint);
      u_y.evaluate(cell, forward_of_y);
      for (int q = 0; q < basis.points_per_cell(); ++q, ++point)
      {
        const double *vs = v_values[q];
        const double *ys = y_values[q];
        const Complex *us = u_v[q];
        const Complex *ps = p_v[q];
        const Complex *xs = u_y[q];
        // A vectorized sum needs plain variables.
        double s = 0, r_re = 0, r_im = 0, t_re = 0, t_im = 0, e_re = 0, e_im = 0;

        for (int j = 0; j < n; ++j)
        {
          s += ys[j] * vs[j];
          r_re += ys[j] * us[j].real();
          r_im += ys[j] * us[j].imag();
          t_re += ys[j] * ps[j].real();
          t_im += ys[j] * ps[j].imag();
          e_re += ps[j].real() * xs[j].real() - ps[j].imag() * xs[j].imag();
          e_im += ps[j].real() * xs[j].imag() + ps[j].imag() * xs[j].real();
        }
        sums(point, 0) = 4 * s;
        sums(point, 1) = {4 * r_re, 4 * r_im};
        sums(point, 2) = {4 * t_re, 4 * t_im};
        sums(point, 3) = {2 * e_re, 2 * e_im};
      }
    }
    return sums;
  }

  Vector IncrementalProblem::taylor_gradient(const double c, const Vector &d,
                                             const Block &sums) const
  {
    const PhaseTimer timer(Phase::kernels);
    const Discretization &space = system.discretization;
    const ComplexVector &kappa = system.kappa();
    const int n_points = count(kappa);
    const auto s = [&](const int q) { return 2 * d[q] + sums(q, 0).real(); };
    const auto cloak_load = [&](const Block &field, const int sum)
    {
      Block density(n_points, 1);
      for (int q = 0; q < n_points; ++q)
        density(q, 0) = times(kappa[q], s(q) * field(q, 0) + sums(q, sum));
      return system.from_cloak(space.wave_basis.integrate(density, space.weights));
    };
    const Block forward = system.solve(cloak_load(state.total, 1));
    const Block adjoint = system.solve(cloak_load(state.adjoint, 2) += system.observe(forward));
    const Block starred =
      space.wave_basis.at_points(system.on_cloak(side_by_side(forward, adjoint)));

    Vector density(n_points);
    for (int q = 0; q < n_points; ++q)
    {
      const Complex w = state.total(q, 0);
      const Complex p = state.adjoint(q, 0);
      density[q] = 4 * times(kappa[q], times((c + s(q)) * p + sums(q, 2) + starred(q, 1), w) +
                                         times(sums(q, 1) + starred(q, 0), p) + sums(q, 3))
                         .real();
    }
    return density;
  }
} // namespace cloak
