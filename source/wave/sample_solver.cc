#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/adjoint_problem.h>
#include <cloak/wave/sample_solver.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    /// The vectors of the iteration, for the samples that are still in it.
    struct Iterates
    {
      /// Takes the next direction from z, the preconditioned residual. The mean operator applied to
      /// it follows from the same recurrence, since that operator takes z to the residual.
      void turn(const MultiVector &z, const MultiVector &new_rho)
      {
        const int n = z.columns();
        ComplexVector factor(n);
        for (int j = 0; j < n; ++j)
          factor[j] = rho(0, j) != 0. ? new_rho(0, j) / rho(0, j) : 0;
        rho = new_rho;
        for (int i = 0; i < z.rows(); ++i)
          for (const auto &[out, in] : {std::pair(direction.row_data(i), z.row_data(i)),
                                        {mean_product.row_data(i), residual.row_data(i)}})
            for (int j = 0; j < n; ++j)
              out[j] = times(factor[j], out[j]) + in[j];
      }

      void advance(const ComplexVector &lengths, const MultiVector &minus_product,
                   MultiVector &fields)
      {
        for (int i = 0; i < residual.rows(); ++i)
        {
          for (int j = 0; j < count(samples); ++j)
            fields(i, samples[j]) += times(lengths[j], direction(i, j));
          Complex *out = residual.row_data(i);
          const Complex *in = minus_product.row_data(i);
          for (int j = 0; j < count(lengths); ++j)
            out[j] += times(lengths[j], in[j]);
        }
      }

      void keep(const std::vector<int> &columns)
      {
        if (columns.size() == samples.size())
          return;
        for (MultiVector *block : {&residual, &direction, &mean_product, &rho})
          *block = block->select_columns(columns);
        for (int j = 0; j < count(columns); ++j)
          samples[j] = samples[columns[j]];
        samples.resize(columns.size());
      }

      MultiVector residual;
      MultiVector direction;
      MultiVector mean_product;
      MultiVector rho;
      std::vector<int> samples;
    };
  } // namespace

  SampleSolver::SampleSolver(const ForwardProblem &problem, const CloakBasis &basis,
                             const Matrix &samples, const SampleOutput output,
                             DirectSamples &factorized)
    : forward(problem), system(problem.system), wanted(output), direct(factorized),
      materials((-basis.at_points(samples)).colwise() + view(system.material())),
      contrast(system.coefficient_derivative_at(0, materials))
  {
    contrast.colwise() -=
      Eigen::Map<const Eigen::VectorXcd>(system.coefficient_derivative(0).data(), contrast.rows());
  }

  MultiVector SampleSolver::perturbation(const MultiVector &contrasts, const MultiVector &fields,
                                         const MultiVector *common, Vector &norms) const
  {
    const Discretization &space = system.discretization;
    const CloakBasis &basis = space.wave_basis();
    const int n = contrasts.columns();
    const bool must_select = common == nullptr && !system.is_only_cloak();
    const MultiVector selected = must_select ? system.on_cloak(fields) : MultiVector();
    const MultiVector &on_cloak = must_select ? selected : fields;
    CellValues<Complex> values(basis, n);
    MultiVector loads(basis.n_rows, n);
    norms.resize(n);
    double *squares = std::begin(norms);
    const int per_point = basis.rows_per_point();
    for (int cell = 0, row = 0; cell < basis.n_cells(); ++cell)
    {
      if (common == nullptr)
        values.evaluate(cell, on_cloak);
      for (int r = 0; r < basis.points_per_cell() * per_point; ++r, ++row)
      {
        const double weight = space.weights()[row / per_point];
        const double weight_in_norm = r % per_point == 0 ? weight : 0;
        const Complex *change = contrasts.row_data(row);
        Complex *f = values[r];
        if (common != nullptr)
          std::fill_n(f, n, (*common)(row, 0));
        for (int j = 0; j < n; ++j)
        {
          squares[j] += weight_in_norm * (f[j].real() * f[j].real() + f[j].imag() * f[j].imag());
          f[j] = weight * times(change[j], f[j]);
        }
      }
      values.integrate(cell, loads);
    }
    norms = std::sqrt(space.group().sum(norms));
    return system.from_cloak(std::move(loads));
  }

  void SampleSolver::add_response(MultiVector residual, MultiVector &fields,
                                  std::vector<bool> &failed) const
  {
    const Communicator &group = system.discretization.group();
    const int n = contrast.columns();
    Iterates its{std::move(residual), MultiVector(fields.rows(), n), MultiVector(fields.rows(), n),
                 MultiVector(1, n), std::vector<int>(n)};
    std::iota(its.samples.begin(), its.samples.end(), 0);
    std::vector<int> hopeful;
    std::copy_if(its.samples.begin(), its.samples.end(), std::back_inserter(hopeful),
                 [&](const int sample) { return !failed[sample]; });
    its.keep(hopeful);
    Vector first_update(0., n);
    for (int step = 0; step < system.plan.solver.sample_iterations && !its.samples.empty(); ++step)
    {
      const MultiVector z = system.solve(its.residual);
      its.turn(z, group.sum(column_products(its.residual, z)));
      Vector norms;
      MultiVector minus_product =
        count(its.samples) == n
          ? perturbation(contrast, its.direction, nullptr, norms)
          : perturbation(contrast.select_columns(its.samples), its.direction, nullptr, norms);
      minus_product -= its.mean_product;
      const MultiVector curvature = group.sum(column_products(minus_product, its.direction));

      ComplexVector lengths(its.samples.size());
      std::vector<int> unfinished;
      for (int j = 0; j < count(lengths); ++j)
      {
        const int sample = its.samples[j];
        lengths[j] = norms[j] > 0 ? -its.rho(0, j) / curvature(0, j) : 0;
        const double size = std::abs(lengths[j]) * norms[j];
        if (step == 0)
          first_update[sample] = size;
        // A breakdown must not poison the later solves of the other columns.
        if (!(size <= 1e8 * first_update[sample]) || !std::isfinite(size))
        {
          lengths[j] = 0;
          failed[sample] = true;
        }
        else if (size > system.plan.solver.sample_tolerance * first_update[sample])
          unfinished.push_back(j);
      }
      its.advance(lengths, minus_product, fields);
      its.keep(unfinished);
    }
    for (const int sample : its.samples)
      failed[sample] = true;
  }

  /// Q'[c] = 2 Re ∫ c ⟦p,w⟧₁, with each sample's own material and fields.
  Matrix SampleSolver::gradients(const MultiVector &change, const MultiVector &total_at_mean,
                                 const MultiVector &adjoints) const
  {
    const Discretization &space = system.discretization;
    const int n = contrast.columns();
    const MultiVector change_on_cloak = system.on_cloak(change);
    const MultiVector adjoints_on_cloak = system.on_cloak(adjoints);
    CellValues<Complex> u(space.wave_basis(), n);
    CellValues<Complex> p(space.wave_basis(), n);
    Matrix loads(space.design_basis().n_rows, n);
    const MultiVector first = system.coefficient_derivative_at(1, materials);
    const int per_point = space.wave_basis().rows_per_point();
    for (int cell = 0, row = 0; cell < space.wave_basis().n_cells(); ++cell)
    {
      u.evaluate(cell, change_on_cloak);
      p.evaluate(cell, adjoints_on_cloak);
      for (int r = 0; r < space.wave_basis().points_per_cell() * per_point; ++r, ++row)
        for (int j = 0; j < n; ++j)
          loads(space.design_row(row / per_point), j) +=
            2 * space.weights()[row / per_point] *
            times(first(row, j), times(p[r][j], total_at_mean(row, 0) + u[r][j])).real();
    }
    return loads;
  }

  SampleSolutions SampleSolver::solve_directly(const int sample) const
  {
    const Vector at_mean = system.material();
    system.set_material(column(materials, sample));
    const ForwardSolution solution = forward.solve();
    SampleSolutions solutions{
      solution.observed.q, wanted == SampleOutput::fields ? solution.scattered : MultiVector(), {}};
    const Discretization &space = system.discretization;
    if (wanted == SampleOutput::gradients)
      for (const Linearization &wave : AdjointProblem(system).solve(solution))
        solutions.gradients =
          side_by_side(solutions.gradients,
                       space.design_basis().integrate(as_column(wave.gradient), space.weights()));
    system.set_material(at_mean);
    return solutions;
  }

  SampleSolutions SampleSolver::solve(const ForwardSolution &at_mean, const int source) const
  {
    Assert(source >= 0 && source < at_mean.total.columns(),
           dealii::ExcMessage("The solution at the mean does not have this source."));
    const PhaseTimer timer(Phase::kernels);
    const int n = contrast.columns();
    const bool with_gradients = wanted == SampleOutput::gradients;
    const MultiVector total_at_mean = at_mean.total.slice(source, 1);
    // An iterative solver keeps its factors from sample to sample anyway, and one iteration is
    // faster than two that are nested.
    std::vector<bool> failed(n, system.solves_iteratively());
    for (const auto &[sample, known] : direct)
      failed[sample] = true;
    Vector norms;
    MultiVector change(system.rows(), n);
    add_response(perturbation(contrast, {}, &total_at_mean, norms), change, failed);

    SampleSolutions solutions{
      {}, change, Matrix(system.discretization.design_basis().n_rows, with_gradients ? n : 0)};
    solutions.scattered.colwise() += at_mean.scattered.col(source);
    ObservedEnergy observed = forward.observe(solutions.scattered, source);
    solutions.q = observed.q;
    if (with_gradients && std::count(failed.begin(), failed.end(), false) > 0)
    {
      MultiVector adjoints = system.solve(std::move(observed.adjoint_load));
      add_response(perturbation(contrast, adjoints, nullptr, norms), adjoints, failed);
      solutions.gradients = gradients(change, total_at_mean, adjoints);
    }
    for (int j = 0; j < n; ++j)
      if (failed[j])
      {
        if (direct.count(j) == 0)
          direct[j] = solve_directly(j);
        solutions.q[j] = direct[j].q[source];
        if (wanted == SampleOutput::fields)
          solutions.scattered.set_columns(j, direct[j].scattered.slice(source, 1));
        if (with_gradients)
          solutions.gradients.set_columns(j, direct[j].gradients.slice(source, 1));
      }
    return solutions;
  }
} // namespace cloak
