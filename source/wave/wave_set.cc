#include <cloak/base/dense_algebra.h>
#include <cloak/wave/incremental_problem.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  const ForwardSolution &Frequency::solution()
  {
    if (!solved)
      solved = forward.solve();
    return *solved;
  }

  const Linearization &Frequency::linearization(const int source)
  {
    if (linearized.empty())
      linearized = AdjointProblem(system).solve(solution());
    return linearized[source];
  }

  void Frequency::set_material(const Vector &m)
  {
    system.set_material(m);
    solved.reset();
    linearized.clear();
  }

  void Frequency::set_bare()
  {
    system.set_bare();
    solved.reset();
    linearized.clear();
  }

  WaveSet::WaveSet(const Discretization &space, const Ranks &all_ranks,
                   const MediumSettings &medium, const WaveSettings &wave_settings,
                   const SolvePlan &plan, const int factorizations_held)
    : discretization(space),
      ranks(all_ranks), settings{wave_settings.frequencies,
                                 place_sources(wave_settings.sources, space, medium),
                                 wave_settings.weights},
      sign(medium.goal == Goal::focus ? -1 : 1), bare_q(0., n_waves()),
      bare_cross_section(0., n_waves())
  {
    const auto observation = assemble_goal(space, medium);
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
        frequencies.emplace_back(f * n_sources(), settings.sources, space, medium,
                                 settings.frequencies[f], observation, plan, slot, ranks.team);
      const std::slice waves(frequency.first_wave, n_sources(), 1);
      bare_q[waves] = frequency.solution().observed.q;
      bare_cross_section[waves] = frequency.solution().cross_section;
    }
    bare_q = share(bare_q);
    bare_cross_section = share(bare_cross_section);
  }

  void WaveSet::set_material(const Vector &m)
  {
    if (material &&
        !ranks.group.any(!std::equal(std::begin(m), std::end(m), std::begin(*material))))
      return;
    material = m;
    for (Frequency &frequency : frequencies)
      frequency.set_material(m);
  }

  void WaveSet::set_bare()
  {
    material.reset();
    for (Frequency &frequency : frequencies)
      frequency.set_bare();
  }

  bool WaveSet::find_outgoing_modes(const int rank, const int wanted_rank, const std::uint64_t seed)
  {
    // Higher frequencies radiate more modes, and get that share of the columns.
    const Vector demand =
      std::pow(as_vector(settings.frequencies), discretization.domain.dimension - 1.);
    set_bare();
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
    Matrix own(discretization.n_cloak_cells(), 0);
    for (Frequency &frequency : frequencies)
      if (frequency.modes)
        own = side_by_side(own, frequency.modes->gauss_newton_factor(
                                  frequency.solution(), of_frequency(weights, frequency)));
    return ranks.across.size() == 1 ? own
                                    : transposed(ranks.across.gather_rows(transposed(own), true));
  }

  Vector WaveSet::apply_hessian(const Vector &weights, const Vector &direction)
  {
    Matrix sum(count(direction), 1);
    const Range own = ranks.team.share(n_sources());
    for (Frequency &frequency : frequencies)
      for (int source = own.first; source < own.first + own.size; ++source)
        sum.add(weights[frequency.first_wave + source],
                IncrementalProblem(frequency.system, frequency.linearization(source))
                  .apply_hessian(discretization.design_basis, as_column(direction)));
    return column(ranks.across.sum(std::move(sum)));
  }
} // namespace cloak
