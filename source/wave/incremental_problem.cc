#include <cloak/base/profile.h>
#include <cloak/wave/incremental_problem.h>

// In the loops over a cell, r is a row of its point values, and `row` counts those of all cells.
namespace cloak
{
  MultiVector IncrementalProblem::load(const CloakBasis &basis, const Matrix &directions,
                                       const MultiVector &f) const
  {
    const Discretization &space = system.discretization;
    const ComplexVector &first = system.coefficient_derivative(1);
    const int per_point = space.wave_basis().rows_per_point();
    const int n = directions.columns();
    CellValues<double> e(basis, n);
    CellValues<Complex> density(space.wave_basis(), n);
    MultiVector loads(space.wave_basis().n_rows, n);
    for (const int cell : system.active_cells())
    {
      e.evaluate(cell, directions);
      for (int r = 0, end = basis.points_per_cell() * per_point, row = cell * end; r < end;
           ++r, ++row)
      {
        const Complex factor = space.weights()[row / per_point] * times(first[row], f(row, 0));
        const double *in = e[r / per_point];
        Complex *out = density[r];
        for (int j = 0; j < n; ++j)
          out[j] = factor * in[j];
      }
      density.integrate(cell, loads);
    }
    return loads;
  }

  /// Q''[e,c] = 2 Re ∫ c (⟦p_e,w⟧₁ + ⟦p,u_e⟧₁ + e ⟦p,w⟧₂)
  Matrix IncrementalProblem::hessian_loads(const CloakBasis &basis, const Matrix &directions,
                                           const Increments &fields) const
  {
    const Discretization &space = system.discretization;
    const ComplexVector &first = system.coefficient_derivative(1);
    const ComplexVector &second = system.coefficient_derivative(2);
    const int per_point = space.wave_basis().rows_per_point();
    const int n = directions.columns();
    CellValues<double> e(basis, n);
    CellValues<double> density(basis, n);
    CellValues<Complex> u_e(space.wave_basis(), n);
    CellValues<Complex> p_e(space.wave_basis(), n);
    Matrix loads(basis.n_rows, n);
    for (const int cell : system.active_cells())
    {
      e.evaluate(cell, directions);
      u_e.evaluate(cell, fields.forward);
      p_e.evaluate(cell, fields.adjoint);
      std::fill(density[0], density[basis.points_per_cell()], 0);
      for (int r = 0, end = basis.points_per_cell() * per_point, row = cell * end; r < end;
           ++r, ++row)
      {
        const double weight = 2 * space.weights()[row / per_point];
        const Complex with_w = weight * times(first[row], state.total(row, 0));
        const Complex with_p = weight * times(first[row], state.adjoint(row, 0));
        const double local =
          weight * times(second[row], times(state.adjoint(row, 0), state.total(row, 0))).real();
        double *out = density[r / per_point];
        const double *in = e[r / per_point];
        const Complex *u = u_e[r];
        const Complex *p = p_e[r];
        for (int j = 0; j < n; ++j)
          out[j] += times(with_w, p[j]).real() + times(with_p, u[j]).real() + local * in[j];
      }
      density.integrate(cell, loads);
    }
    return loads;
  }

  /// u_e = G(e ⟦w,·⟧₁) and p_e = A⁻¹Wū_e + G(e ⟦p,·⟧₁)
  Matrix IncrementalProblem::apply_hessian(const CloakBasis &basis, const Matrix &directions,
                                           Increments *kept) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = directions.columns();
    Assert(basis.rows_per_point() == 1 && directions.rows() == basis.n_rows,
           dealii::ExcMessage("The directions are not scalar fields of this basis."));
    const int n_rows = system.discretization.wave_basis().n_rows;
    Matrix loads(basis.n_rows, n);
    if (kept != nullptr && (n == 0 || n > system.plan.columns_at_once))
      *kept = {MultiVector(n_rows, n), MultiVector(n_rows, n)};
    for (const Range &part : Range{0, n}.pieces(system.plan.columns_at_once))
    {
      const Matrix some = directions.slice(part.first, part.size);
      Increments fields;
      MultiVector block = system.solve(system.from_cloak(load(basis, some, state.total)));
      MultiVector adjoint_load = system.from_cloak(load(basis, some, state.adjoint));
      system.add_observation(block, SourceOfColumn::only(state.source), adjoint_load);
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

  /// S = Σ v y, R = 2 Σ y u_v and T = 2 Σ y p_v
  MultiVector IncrementalProblem::second_order_sums(const CloakBasis &basis, const Matrix &v,
                                                    const Matrix &y, const Increments &of_v,
                                                    const MultiVector &forward_of_y) const
  {
    const PhaseTimer timer(Phase::kernels);
    const CloakBasis &wave_basis = system.discretization.wave_basis();
    const int n = v.columns();
    CellValues<double> v_values(basis, n);
    CellValues<double> y_values(basis, n);
    CellValues<Complex> u_v(wave_basis, n);
    CellValues<Complex> p_v(wave_basis, n);
    CellValues<Complex> u_y(wave_basis, n);
    MultiVector sums(state.total.rows(), 4);
    const int per_point = wave_basis.rows_per_point();
    for (const int cell : system.active_cells())
    {
      v_values.evaluate(cell, v);
      y_values.evaluate(cell, y);
      u_v.evaluate(cell, of_v.forward);
      p_v.evaluate(cell, of_v.adjoint);
      u_y.evaluate(cell, forward_of_y);
      for (int r = 0, end = basis.points_per_cell() * per_point, row = cell * end; r < end;
           ++r, ++row)
      {
        const double *vs = v_values[r / per_point];
        const double *ys = y_values[r / per_point];
        const Complex *us = u_v[r];
        const Complex *ps = p_v[r];
        const Complex *xs = u_y[r];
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
        sums.row(row) << s, 2. * Complex(r_re, r_im), 2. * Complex(t_re, t_im),
          2. * Complex(e_re, e_im);
      }
    }
    return sums;
  }

  /// u* = G(⟦d w + R,·⟧₁ + S ⟦w,·⟧₂) and p* = A⁻¹Wū* + G(⟦d p + T,·⟧₁ + S ⟦p,·⟧₂) give the density
  /// 2 Re(⟦c p + p*,w⟧₁ + ⟦p,u*⟧₁ + 2 Σ ⟦p_v,u_y⟧₁ + ⟦d p + T,w⟧₂ + ⟦p,R⟧₂ + S ⟦p,w⟧₃).
  Vector IncrementalProblem::taylor_gradient(const double c, const Vector &d,
                                             const MultiVector &sums) const
  {
    const PhaseTimer timer(Phase::kernels);
    const Discretization &space = system.discretization;
    AssertDimension(d.size(), space.weights().size());
    AssertDimension(sums.rows(), state.total.rows());
    const ComplexVector &first = system.coefficient_derivative(1);
    const ComplexVector &second = system.coefficient_derivative(2);
    const ComplexVector &third = system.coefficient_derivative(3);
    const int per_point = space.wave_basis().rows_per_point();
    const auto cloak_load = [&](const MultiVector &f, const int sum)
    {
      MultiVector density(f.rows(), 1);
      for (int row = 0; row < f.rows(); ++row)
        density(row, 0) = first[row] * (d[row / per_point] * f(row, 0) + sums(row, sum)) +
                          sums(row, 0).real() * second[row] * f(row, 0);
      return system.from_cloak(space.wave_basis().integrate(density, space.weights()));
    };
    const MultiVector forward = system.solve(cloak_load(state.total, 1));
    const MultiVector adjoint = system.solve(
      cloak_load(state.adjoint, 2) + system.observe(forward, SourceOfColumn::only(state.source)));
    const MultiVector starred =
      space.wave_basis().at_points(system.on_cloak(side_by_side(forward, adjoint)));

    MultiVector products(sums.rows(), 1);
    for (int row = 0; row < sums.rows(); ++row)
    {
      const Complex w = state.total(row, 0);
      const Complex p = state.adjoint(row, 0);
      products(row, 0) =
        first[row] * ((c * p + starred(row, 1)) * w + p * starred(row, 0) + sums(row, 3)) +
        second[row] * ((d[row / per_point] * p + sums(row, 2)) * w + p * sums(row, 1)) +
        sums(row, 0).real() * third[row] * p * w;
    }
    return system.density_of(products);
  }
} // namespace cloak
