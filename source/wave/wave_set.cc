#include <cloak/parallel/machine.h>
#include <cloak/wave/wave_hessian.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  namespace
  {
    WaveSettings with_placed_sources(WaveSettings settings, const Discretization &space,
                                     const Physics &physics)
    {
      settings.sources = place_sources(settings.sources, space, physics);
      return settings;
    }

    /// Returns the nominal sources, and then those of the varied waves that share their operator.
    std::vector<Source> sources_of_operator(const WaveSettings &settings,
                                            const Discretization &space, const Physics &physics)
    {
      std::vector<Source> all = settings.sources;
      const std::vector<Conditions> points =
        settings.conditions.at_rule_points({physics.exterior, all}, space.domain());
      for (int i = 0; i < count(points); ++i)
        if (settings.conditions.kinds[i / 2]->keeps_host())
          for (const Source &source : place_sources(points[i].sources, space, physics))
            all.push_back(source);
      return all;
    }
  } // namespace

  WaveSet::WaveSet(const Discretization &space, const Ranks &all_ranks, const Physics &physics,
                   const WaveSettings &wave_settings, const SolvePlan &plan,
                   const int frequencies_held)
    : discretization(space), ranks(all_ranks),
      settings(with_placed_sources(wave_settings, space, physics)),
      sign(physics.goal->sign()), bare{Vector(0., n_waves()), Vector(0., n_waves())}
  {
    const auto observation = std::make_shared<const SparseMatrix>(physics.goal->assemble(space));
    const std::vector<Source> all_sources = sources_of_operator(settings, space, physics);
    SolverSlots slots;
    for (int f = 0; f < count(settings.frequencies); ++f)
    {
      if (!ranks.has_frequency(f))
        continue;
      // The frequencies are visited in turn, so it is best that those beyond the limit all share
      // the last slots.
      if (count(frequencies) < frequencies_held)
        slots = {true};
      frequencies
        .emplace_back(f * n_sources(),
                      Exterior(space, physics, settings.frequencies[f], all_sources, observation),
                      settings.sources, plan, slots, ranks.harmonic_sharers, ranks.column_sharers)
        .q();
    }
    bare = {q(), of_all_waves(std::mem_fn(&Frequency::cross_section))};
  }

  Exterior WaveSet::exterior_under(const Conditions &conditions, const Frequency &frequency,
                                   const Discretization &space,
                                   const std::shared_ptr<const SparseMatrix> &observation) const
  {
    const Physics physics = frequency.system().physics.in_host(conditions.host);
    // A longer wave may need fewer harmonics, but each sharer must keep one.
    return {space,
            physics,
            settings.frequencies[frequency.first_wave / n_sources()],
            place_sources(conditions.sources, space, physics),
            observation,
            ranks.harmonic_sharers.size()};
  }

  Frequency WaveSet::under(const Conditions &conditions, const Frequency &frequency,
                           const Discretization &space,
                           const std::shared_ptr<const SparseMatrix> &observation,
                           SolverSlots &slots) const
  {
    SolvePlan plan = frequency.system().plan;
    plan.condense = false;
    const Exterior exterior = exterior_under(conditions, frequency, space, observation);
    return {frequency.first_wave, exterior, exterior.sources, plan, slots, ranks.harmonic_sharers};
  }

  void WaveSet::vary()
  {
    if (!frequencies[0].varied.empty())
      return;
    const std::vector<Conditions> points =
      settings.conditions.at_rule_points(nominal_conditions(), discretization.domain());
    // A varied wave needs its factors only for two solves in a row, so all take turns.
    SolverSlots slots;
    for (Frequency &frequency : frequencies)
    {
      const WaveSystem &system = frequency.system();
      for (int i = 0, first_source = 0; i < count(points); ++i)
      {
        if (settings.conditions.kinds[i / 2]->keeps_host())
          frequency.varied.push_back(
            std::make_unique<Frequency>(frequency, points[i].sources, first_source += n_sources()));
        else
          frequency.varied.push_back(std::make_unique<Frequency>(
            frequency.first_wave,
            exterior_under(points[i], frequency, discretization, system.whole_observation.matrix),
            points[i].sources, system.plan, slots, ranks.harmonic_sharers, ranks.column_sharers));
        frequency.varied.back()->set_material(current);
      }
      frequency.set_tolerance(system.tolerance);
    }
  }

  Vector WaveSet::of_all_waves(const std::function<Vector(Frequency &)> &of_sources)
  {
    Vector values(0., n_waves());
    for (Frequency &frequency : frequencies)
      values[std::slice(frequency.first_wave, n_sources(), 1)] = of_sources(frequency);
    return share(values);
  }

  MultiVector WaveSet::pressures()
  {
    MultiVector values(frequencies[0].system().physics.receivers->size(), n_waves());
    for (Frequency &frequency : frequencies)
      values.set_columns(frequency.first_wave, frequency.pressures());
    return share(std::move(values));
  }

  void WaveSet::set_material(const std::optional<Vector> &m)
  {
    if (m && current && !ranks.group.any(view(*m) != view(*current)))
      return;
    current = m;
    for (Frequency &frequency : frequencies)
      frequency.set_material(m);
  }

  void WaveSet::set_tolerance(const std::optional<double> tolerance)
  {
    for (Frequency &frequency : frequencies)
      frequency.set_tolerance(tolerance);
  }

  void WaveSet::for_each_harmonic(const std::function<void(Harmonic &)> &visit)
  {
    for (Frequency &frequency : frequencies)
    {
      std::for_each(frequency.harmonics.begin(), frequency.harmonics.end(), visit);
      for (const auto &varied : frequency.varied)
        std::for_each(varied->harmonics.begin(), varied->harmonics.end(), visit);
    }
  }

  void WaveSet::forget_solutions()
  {
    for_each_harmonic(std::mem_fn(&Harmonic::forget));
  }

  void WaveSet::release_solvers()
  {
    for_each_harmonic([](Harmonic &harmonic) { harmonic.system.release_solver(); });
    release_free_memory();
  }

  bool WaveSet::find_outgoing_modes(const int rank, const int wanted_rank, const std::uint64_t seed)
  {
    // Higher frequencies radiate more modes, and get that share of the columns.
    const Vector demand =
      std::pow(as_vector(settings.frequencies), discretization.dimension() - 1.);
    const Vector n_harmonics = of_all_waves([&](const Frequency &frequency)
                                            { return Vector(frequency.n_harmonics, n_sources()); });
    const double all_demands =
      total(demand * Vector(n_harmonics[std::slice(0, demand.size(), n_sources())]));
    set_material({});
    bool is_cut = false;
    for (Frequency &frequency : frequencies)
      for (Harmonic &harmonic : frequency.harmonics)
      {
        const auto modes_for = [&](const int total_rank)
        {
          const double columns =
            total_rank * demand[frequency.first_wave / n_sources()] / all_demands;
          return std::min(static_cast<int>(columns / (2 * n_sources())),
                          count_radiating_modes(harmonic.system));
        };
        is_cut = modes_for(rank) < modes_for(wanted_rank) || is_cut;
        if (rank > 0)
          harmonic.modes.emplace(harmonic.system, modes_for(rank), seed, ranks.column_sharers);
      }
    return !ranks.world.any(is_cut);
  }

  Matrix WaveSet::gauss_newton_factor(const Vector &weights)
  {
    std::vector<Matrix> parts;
    int width = 0;
    for (Frequency &frequency : frequencies)
      for (Harmonic &harmonic : frequency.harmonics)
        if (harmonic.modes)
          width += parts
                     .emplace_back(harmonic.modes->gauss_newton_factor(
                       harmonic.solution(), of_frequency(weights, frequency), ranks.column_sharers))
                     .columns();
    Matrix own(discretization.design_basis().n_rows, parts.size() == 1 ? 0 : width);
    if (parts.size() == 1)
      own = std::move(parts[0]);
    else
      for (; !parts.empty(); parts.pop_back())
        own.set_columns(width -= parts.back().columns(), parts.back());
    return ranks.across_groups.size() == 1
             ? own
             : Matrix(ranks.across_groups.gather_rows(Matrix(own.transpose()), true).transpose());
  }

  Vector WaveSet::apply_hessian(const Vector &weights, const Vector &direction)
  {
    AssertDimension(count(weights), n_waves());
    Matrix sum(count(direction), 1);
    const Range own = ranks.column_sharers.share(n_sources());
    for (Frequency &frequency : frequencies)
      for (int source = own.first; source < own.first + own.size; ++source)
        sum +=
          weights[frequency.first_wave + source] *
          WaveHessian(frequency, source).apply(discretization.design_basis(), as_column(direction));
    if (!ranks.harmonic_sharers.is_root())
      sum.setZero();
    return column(ranks.across_groups.sum(std::move(sum)));
  }
} // namespace cloak
