#include <cloak/parallel/profile.h>
#include <cloak/wave/adjoint_problem.h>
#include <cloak/wave/sample_solver.h>

namespace cloak
{
  namespace
  {
    /// y = a y + b x, with factors for each column.
    void update(Block &y, const ComplexVector &a, const ComplexVector &b, const Block &x)
    {
      const int n = y.columns();
      for (int i = 0; i < y.rows(); ++i)
      {
        Complex *out = y.row(i);
        const Complex *in = x.row(i);
        for (int j = 0; j < n; ++j)
          out[j] = times(a[j], out[j]) + times(b[j], in[j]);
      }
    }
  } // namespace

  SampleSolver::SampleSolver(const ForwardProblem &problem, const Matrix &samples)
    : forward(problem), system(problem.system),
      contrast(system.discretization.noise.basis.at_points(samples))
  {
    const PhaseTimer timer(Phase::kernels);
    for (double &value : contrast)
      value = std::exp(-2 * value) - 1;
  }

  Block SampleSolver::perturbation(const Block &fields, const Block *common, Vector &norms) const
  {
    const Discretization &space = system.discretization;
    const CloakBasis &basis = space.wave_basis;
    const int n = contrast.columns();
    const Block on_cloak = common == nullptr ? system.on_cloak(fields) : Block();
    CellValues<Complex> values(basis, n);
    Block loads(basis.n_rows, n);
    norms.resize(n);
    double *squares = std::begin(norms);
    for (int cell = 0, point = 0; cell < basis.n_cells(); ++cell)
    {
      if (common == nullptr)
        values.evaluate(cell, on_cloak);
      for (int q = 0; q < basis.points_per_cell(); ++q, ++point)
      {
        const double weight = space.weights[point];
        const Complex kappa = weight * system.kappa()[point];
        const double *change = contrast.row(point);
        Complex *f = values[q];
        if (common != nullptr)
          std::fill_n(f, n, (*common)(point, 0));
        for (int j = 0; j < n; ++j)
        {
          squares[j] += weight * (f[j].real() * f[j].real() + f[j].imag() * f[j].imag());
          f[j] = change[j] * times(kappa, f[j]);
        }
      }
      values.integrate(cell, loads);
    }
    norms = std::sqrt(space.group().sum(norms));
    return system.from_cloak(loads);
  }

  void SampleSolver::add_response(Block residual, Block &fields, std::vector<bool> &failed) const
  {
    const Communicator &group = system.discretization.group();
    const int n = contrast.columns();
    const ComplexVector ones(n, 1);
    // The mean operator applied to the direction follows from a recurrence, since it takes z to the
    // residual.
    Block direction(residual.rows(), n);
    Block mean_product(residual.rows(), n);
    Block previous_rho(1, n);
    Vector first_update(0., n);
    std::vector<bool> active(n, true);
    const auto any_active = [&] { return std::count(active.begin(), active.end(), true) > 0; };
    for (int step = 0; step < system.plan.solver.sample_iterations && any_active(); ++step)
    {
      const Block z = system.solve(residual);
      const Block rho = group.sum(column_products(residual, z));
      ComplexVector factor(n);
      for (int j = 0; j < n; ++j)
        factor[j] = active[j] && step > 0 ? rho(0, j) / previous_rho(0, j) : 0;
      previous_rho = rho;
      update(direction, factor, ones, z);
      update(mean_product, factor, ones, residual);

      Vector norms;
      Block minus_product = perturbation(direction, nullptr, norms);
      minus_product -= mean_product;
      const Block curvature = group.sum(column_products(minus_product, direction));
      for (int j = 0; j < n; ++j)
      {
        factor[j] = active[j] && norms[j] > 0 ? -rho(0, j) / curvature(0, j) : 0;
        const double size = std::abs(factor[j]) * norms[j];
        if (step == 0)
          first_update[j] = size;
        // A breakdown must not poison the block's later solves.
        const bool broke_down = !(size <= 1e8 * first_update[j]) || !std::isfinite(size);
        if (broke_down)
          factor[j] = 0;
        failed[j] = failed[j] || broke_down;
        active[j] = !broke_down && size > system.plan.solver.sample_tolerance * first_update[j];
      }
      update(fields, ones, factor, direction);
      update(residual, ones, factor, minus_product);
    }
    for (int j = 0; j < n; ++j)
      failed[j] = failed[j] || active[j];
  }

  Matrix SampleSolver::gradients(const Block &change, const Block &total_at_mean,
                                 const Block &adjoints) const
  {
    const Discretization &space = system.discretization;
    const int n = contrast.columns();
    const Block change_on_cloak = system.on_cloak(change);
    const Block adjoints_on_cloak = system.on_cloak(adjoints);
    CellValues<Complex> u(space.wave_basis, n);
    CellValues<Complex> p(space.wave_basis, n);
    Matrix loads(space.n_cloak_cells(), n);
    for (int cell = 0, point = 0; cell < loads.rows(); ++cell)
    {
      u.evaluate(cell, change_on_cloak);
      p.evaluate(cell, adjoints_on_cloak);
      for (int q = 0; q < space.wave_basis.points_per_cell(); ++q, ++point)
      {
        const Complex kappa = 4 * space.weights[point] * system.kappa()[point];
        const Complex w = total_at_mean(point, 0);
        for (int j = 0; j < n; ++j)
          loads(cell, j) +=
            (1 + contrast(point, j)) * times(kappa, times(p[q][j], w + u[q][j])).real();
      }
    }
    return loads;
  }

  void SampleSolver::solve_directly(const int sample, const int source,
                                    SampleSolutions &solutions) const
  {
    const ComplexVector at_mean = system.kappa();
    ComplexVector kappa = at_mean;
    for (int q = 0; q < count(kappa); ++q)
      kappa[q] *= 1 + contrast(q, sample);
    system.set_kappa(kappa);
    const ForwardSolution solution = forward.solve();
    solutions.q[sample] = solution.observed.q[source];
    solutions.scattered.set_columns(sample, solution.scattered.slice(source, 1));
    if (solutions.gradients.columns() > 0)
    {
      const Discretization &space = system.discretization;
      const Vector density = AdjointProblem(system).solve(solution)[source].gradient(kappa);
      solutions.gradients.set_columns(
        sample, space.design_basis.integrate(as_column(density), space.weights));
    }
    system.set_kappa(at_mean);
  }

  SampleSolutions SampleSolver::solve(const ForwardSolution &at_mean, const int source,
                                      const bool with_gradients) const
  {
    const PhaseTimer timer(Phase::kernels);
    const int n = contrast.columns();
    const Block total_at_mean = at_mean.total.slice(source, 1);
    std::vector<bool> failed(n);
    Vector norms;
    Block change(system.rows(), n);
    add_response(perturbation({}, &total_at_mean, norms), change, failed);

    SampleSolutions solutions{
      {}, change, Matrix(system.discretization.n_cloak_cells(), with_gradients ? n : 0)};
    for (int row = 0; row < change.rows(); ++row)
      for (int j = 0; j < n; ++j)
        solutions.scattered(row, j) += at_mean.scattered(row, source);
    Observation observed = forward.observe(solutions.scattered, source);
    solutions.q = observed.q;
    if (with_gradients && std::count(failed.begin(), failed.end(), false) > 0)
    {
      Block adjoints = system.solve(std::move(observed.adjoint_load));
      add_response(perturbation(adjoints, nullptr, norms), adjoints, failed);
      solutions.gradients = gradients(change, total_at_mean, adjoints);
    }
    for (int j = 0; j < n; ++j)
      if (failed[j])
        solve_directly(j, source, solutions);
    return solutions;
  }
} // namespace cloak
