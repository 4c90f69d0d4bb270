#include <cloak/wave/incremental_problem.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  const ForwardSolution &Frequency::solution()
  {
    if (!solved)
      solved = bare && !system.has_material() ? *bare : forward.solve();
    if (!bare && !system.has_material())
      bare = solved;
    return *solved;
  }

  const Linearization &Frequency::linearization(const int source)
  {
    if (linearized.empty())
      linearized = AdjointProblem(system).solve(solution());
    return linearized[source];
  }

  void Frequency::correct(const std::vector<int> &rows, const Block &true_values,
                          const Vector &true_q)
  {
    const Block whole = system.extend(solution().scattered);
    Block offset(whole.rows(), whole.columns());
    offset.add_rows(rows, true_values - whole.select_rows(rows));
    solved->observed = forward.correct(solved->scattered, offset, true_q);
    linearized.clear();
  }

  void Frequency::set_material(const std::optional<Vector> &m)
  {
    system.set_material(m);
    solved.reset();
    linearized.clear();
  }

  WaveSet::WaveSet(const Discretization &space, const Ranks &all_ranks, const Physics &physics,
                   const WaveSettings &wave_settings, const SolvePlan &plan,
                   const int factorizations_held)
    : discretization(space),
      ranks(all_ranks), settings{wave_settings.frequencies,
                                 place_sources(wave_settings.sources, space, *physics.goal),
                                 wave_settings.weights},
      sign(physics.goal->sign()), bare{Vector(0., n_waves()), Vector(0., n_waves())}
  {
    const auto observation = std::make_shared<const SparseMatrix>(physics.goal->assemble(space));
    std::shared_ptr<SolverSlot> slot;
    for (int f = 0; f < count(settings.frequencies); ++f)
    {
      if (!ranks.has_frequency(f))
        continue;
      // The frequencies are visited in turn, so it is best that those beyond the limit all share
      // the last slot.
      if (count(frequencies) < factorizations_held)
        slot = std::make_shared<SolverSlot>();
      Frequency &frequency =
        frequencies.emplace_back(f * n_sources(), settings.sources, space, physics,
                                 settings.frequencies[f], observation, plan, slot, ranks.team);
      const std::slice waves(frequency.first_wave, n_sources(), 1);
      bare[0][waves] = frequency.solution().observed.q;
      bare[1][waves] = frequency.solution().cross_section;
    }
    bare = {share(bare[0]), share(bare[1])};
  }

  void WaveSet::set_material(const std::optional<Vector> &m)
  {
    if (m && current && !ranks.group.any(view(*m) != view(*current)))
      return;
    current = m;
    for (Frequency &frequency : frequencies)
      frequency.set_material(m);
  }

  Vector WaveSet::q()
  {
    Vector values(0., n_waves());
    for (Frequency &frequency : frequencies)
      values[std::slice(frequency.first_wave, n_sources(), 1)] = frequency.solution().observed.q;
    return share(values);
  }

  Vector WaveSet::absorption()
  {
    Vector values(0., n_waves());
    for (Frequency &frequency : frequencies)
      values[std::slice(frequency.first_wave, n_sources(), 1)] =
        frequency.forward.absorption(frequency.solution());
    return share(values);
  }

  bool WaveSet::find_outgoing_modes(const int rank, const int wanted_rank, const std::uint64_t seed)
  {
    // Higher frequencies radiate more modes, and get that share of the columns.
    const Vector demand =
      std::pow(as_vector(settings.frequencies), discretization.dimension() - 1.);
    set_material({});
    bool is_cut = false;
    for (Frequency &frequency : frequencies)
    {
      const auto modes_for = [&](const int total_rank)
      {
        const double columns =
          total_rank * demand[frequency.first_wave / n_sources()] / demand.sum();
        return std::min(static_cast<int>(columns / (2 * n_sources())),
                        count_radiating_modes(frequency.system));
      };
      is_cut = modes_for(rank) < modes_for(wanted_rank) || is_cut;
      if (rank > 0)
        frequency.modes.emplace(frequency.system, modes_for(rank), seed, ranks.team);
    }
    return !ranks.world.any(is_cut);
  }

  Matrix WaveSet::gauss_newton_factor(const Vector &weights)
  {
    Matrix own(discretization.design_basis().n_rows, 0);
    for (Frequency &frequency : frequencies)
      if (frequency.modes)
        own = side_by_side(own, frequency.modes->gauss_newton_factor(
                                  frequency.solution(), of_frequency(weights, frequency)));
    return ranks.across.size() == 1
             ? own
             : Matrix(ranks.across.gather_rows(Matrix(own.transpose()), true).transpose());
  }

  Vector WaveSet::apply_hessian(const Vector &weights, const Vector &direction)
  {
    Matrix sum(count(direction), 1);
    const Range own = ranks.team.share(n_sources());
    for (Frequency &frequency : frequencies)
      for (int source = own.first; source < own.first + own.size; ++source)
        sum += weights[frequency.first_wave + source] *
               IncrementalProblem(frequency.system, frequency.linearization(source))
                 .apply_hessian(discretization.design_basis(), as_column(direction));
    return column(ranks.across.sum(std::move(sum)));
  }
} // namespace cloak
