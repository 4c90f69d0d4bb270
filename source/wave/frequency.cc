#include <cloak/wave/frequency.h>
#include <cloak/wave/harmonics.h>

namespace cloak
{
  const ForwardSolution &Harmonic::solution()
  {
    if (!solved && bare && !system.has_contrast())
    {
      solved = bare;
      // A correction may have changed what is observed.
      if (system.has_material())
        solved->observed = forward.observe(solved->scattered);
    }
    if (!solved)
      solved = forward.solve();
    if (!bare && !system.has_material())
      bare = solved;
    return *solved;
  }

  const Linearization &Harmonic::linearization(const int source)
  {
    if (linearized.empty())
      linearized = AdjointProblem(system).solve(solution());
    return linearized[source];
  }

  void Harmonic::forget()
  {
    solved.reset();
    linearized.clear();
  }

  bool Harmonic::is_part_of(const int source) const
  {
    return system.harmonic <
           count_harmonics(forward.sources[source], system.wavenumber, system.physics.exterior);
  }

  void Harmonic::correct(const MultiVector &true_values, Harmonic &truth)
  {
    const std::vector<int> &rows = system.whole_observation.sparse_rows();
    AssertDimension(true_values.rows(), count(rows));
    const auto readings = [](const WaveSystem &of, const MultiVector &fields)
    {
      const DenseRows &dense = *of.whole_observation.dense;
      return dense.weights.columns() > 0 ? dense.read(fields, of.discretization.group())
                                         : MultiVector(0, fields.columns());
    };
    const MultiVector whole = system.extend(solution().scattered);
    MultiVector offset(whole.rows(), whole.columns());
    offset.add_rows(rows, true_values - whole.select_rows(rows));
    const MultiVector true_readings =
      readings(truth.system, truth.system.extend(truth.solution().scattered));
    solved->observed =
      forward.correct(solved->scattered, offset, true_readings - readings(system, whole),
                      truth.solution().observed.q);
    linearized.clear();
  }

  Frequency::Frequency(const int first, const Exterior &exterior,
                       const std::vector<Source> &all_sources, const SolvePlan &plan,
                       SolverSlots &slots, Communicator sharers, const Communicator &column_sharers)
    : first_wave(first), n_harmonics(exterior.n_harmonics), harmonic_sharers(std::move(sharers))
  {
    Assert(harmonic_sharers.rank() < n_harmonics,
           dealii::ExcMessage("Each group must have at least one harmonic."));
    for (int n = harmonic_sharers.rank(); n < n_harmonics; n += harmonic_sharers.size())
      harmonics.emplace_back(
        std::make_shared<WaveSystem>(exterior, n, plan, slots.of(n), column_sharers), all_sources);
  }

  Frequency::Frequency(const Frequency &other, const std::vector<Source> &further_sources,
                       const int first_source)
    : first_wave(other.first_wave), n_harmonics(other.n_harmonics),
      harmonic_sharers(other.harmonic_sharers)
  {
    for (const Harmonic &harmonic : other.harmonics)
      harmonics.emplace_back(harmonic.shared_system, further_sources, first_source);
  }

  void Frequency::set_material(const std::optional<Vector> &m)
  {
    for (Harmonic &harmonic : harmonics)
    {
      harmonic.system.set_material(m);
      harmonic.forget();
    }
    for (const auto &other : varied)
      other->set_material(m);
  }

  void Frequency::set_tolerance(const std::optional<double> tolerance)
  {
    for (Harmonic &harmonic : harmonics)
      harmonic.system.tolerance = tolerance;
    for (const auto &other : varied)
      other->set_tolerance(tolerance);
  }

  void Frequency::set_deformation(const Matrix &jacobians)
  {
    for (Harmonic &harmonic : harmonics)
    {
      harmonic.system.set_deformation(jacobians);
      harmonic.forget();
    }
  }

  Vector Frequency::q()
  {
    return sum([](Harmonic &harmonic) { return harmonic.solution().observed.q; });
  }

  Vector Frequency::cross_section()
  {
    return sum([](Harmonic &harmonic) { return harmonic.solution().cross_section; });
  }

  Vector Frequency::absorption()
  {
    return sum([](Harmonic &harmonic) { return harmonic.forward.absorption(harmonic.solution()); });
  }

  Vector Frequency::harmonics_of_sources() const
  {
    Vector counts(sources().size());
    for (int j = 0; j < count(counts); ++j)
      counts[j] = count_harmonics(sources()[j], system().wavenumber, system().physics.exterior);
    return counts;
  }

  Vector Frequency::last_harmonic()
  {
    const Vector counts = harmonics_of_sources();
    return sum(
      [&](Harmonic &harmonic)
      {
        const int n = harmonic.system.harmonic;
        Vector powers = harmonic.solution().cross_section;
        for (int j = 0; j < count(powers); ++j)
          if (n == 0 || n + 1 != counts[j])
            powers[j] = 0;
        return powers;
      });
  }

  Vector Frequency::gradient(const int source)
  {
    return sum([&](Harmonic &harmonic) { return harmonic.linearization(source).gradient; });
  }

  MultiVector Frequency::field(const int n_sources, const double azimuth)
  {
    return sum(
      [&](Harmonic &harmonic)
      {
        MultiVector part = harmonic.system.extend(
          harmonic.solution().scattered.slice(0, n_sources < 0 ? count(sources()) : n_sources));
        for (int j = 0; j < part.columns(); ++j)
          part.col(j) *= harmonic_factor(harmonic.system.harmonic, sources()[j], azimuth);
        return part;
      });
  }

  MultiVector Frequency::pressures()
  {
    const Receivers &receivers = *system().physics.receivers;
    if (receivers.empty())
      return {0, count(sources())};
    return incident_values(sources(), system().damped_wavenumber, system().discretization.domain(),
                           receivers.positions) +
           sum(
             [](Harmonic &harmonic) {
               return harmonic.forward.at_receivers(
                 harmonic.system.extend(harmonic.solution().scattered));
             });
  }

  SampleSolutions Frequency::solve_samples(const CloakBasis &basis, const Matrix &samples,
                                           const int source, const SampleOutput output,
                                           FactorizedSamples &factorized)
  {
    const Discretization &space = system().discretization;
    const int n = samples.columns();
    SampleSolutions sums{
      Vector(0., n), MultiVector(space.layout()->rows(), output == SampleOutput::fields ? n : 0),
      Matrix(space.design_basis().n_rows, output == SampleOutput::gradients ? n : 0),
      MultiVector(system().physics.receivers->size(), output == SampleOutput::fields ? n : 0)};
    for (Harmonic &harmonic : harmonics)
    {
      if (!harmonic.is_part_of(source))
        continue;
      const int order = harmonic.system.harmonic;
      SampleSolutions part =
        SampleSolver(harmonic.forward, basis, samples, output, factorized[order])
          .solve(harmonic.solution(), source);
      sums.q += part.q;
      sums.gradients += part.gradients;
      if (output != SampleOutput::fields)
        continue;
      // About the field at the mean, so that a variance is no small difference of large sums.
      part.scattered.colwise() -= harmonic.solution().scattered.col(source);
      const MultiVector changes = harmonic.system.extend(part.scattered);
      sums.scattered += harmonic_factor(order, sources()[source], 0) * changes;
      sums.pressures += harmonic.forward.at_receivers(changes, source);
    }
    return {harmonic_sharers.sum(sums.q), harmonic_sharers.sum(std::move(sums.scattered)),
            harmonic_sharers.sum(std::move(sums.gradients)),
            harmonic_sharers.sum(std::move(sums.pressures))};
  }
} // namespace cloak
