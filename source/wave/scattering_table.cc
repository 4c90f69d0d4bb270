#include <cloak/wave/far_field.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/scattering_table.h>

namespace cloak
{
  /// What adds up over the harmonics of one frequency, with or without the material.
  struct SweepSolver::Sums
  {
    enum Column
    {
      scattered_power,
      observed_energy,
      absorbed_power,
      route_gap_power,
      last_harmonic_power,
      echo,
      first_receiver
    };

    Sums(const int n_sources, const int n_receivers)
      : by_source(n_sources, first_receiver + n_receivers), probes(1, n_probes)
    {
    }

    void add_up_over(const Communicator &groups)
    {
      by_source = groups.sum(std::move(by_source));
      probes = groups.sum(std::move(probes));
    }

    double real(const int source, const Column what) const
    {
      return by_source(source, what).real();
    }
    ComplexVector total_pressures(const int source, const MultiVector &incident) const
    {
      ComplexVector pressures(incident.rows());
      for (int i = 0; i < incident.rows(); ++i)
        pressures[i] = by_source(source, first_receiver + i) + incident(i, source);
      return pressures;
    }

    MultiVector by_source;
    MultiVector probes;
  };

  SweepSolver::SweepSolver(const Discretization &discretization, const Ranks &all_ranks,
                           Physics wave_physics, const SolvePlan &solve_plan,
                           std::optional<Vector> m, std::vector<Source> all_sources,
                           std::vector<double> source_angles)
    : space(discretization), ranks(all_ranks), physics(std::move(wave_physics)), plan(solve_plan),
      material(std::move(m)), sources(std::move(all_sources)), angles(std::move(source_angles)),
      observation(std::make_shared<const SparseMatrix>(physics.goal->assemble(space)))
  {
    Assert(!plan.condense, dealii::ExcMessage("A sweep needs its fields on the whole mesh."));
    std::vector<bool> is_at_wall(space.n_cells());
    for (const WallPoint &point : space.wall_points())
      is_at_wall[point.cell] = true;
    for (int c = 0; c < space.n_cells(); ++c)
      if (is_at_wall[c] || space.is_in_cloak(c) || space.is_in_other_fluid(c))
        probed_cells.push_back(c);
  }

  void SweepSolver::add_probes(const ForwardProblem &forward, const MultiVector &scattered,
                               const int first_source, MultiVector &probes) const
  {
    // In a gas the total field is far weaker than the incident one, and than that in other fluids.
    // So the fluids have probes of their own, for their total field.
    constexpr int n_kinds = 4;
    constexpr int per_kind = n_probes / n_kinds;
    const MultiVector *incident =
      physics.exterior.other_fluids.empty() ? nullptr : &forward.incident_at_nodes();
    for (int j = 0; j < scattered.columns(); ++j)
    {
      const Complex delay = std::polar(1., -forward.system.wavenumber *
                                             path_to_centre(forward.sources[j], space.domain()));
      for (const int cell : probed_cells)
      {
        // Each cell adds one node to one probe, with a sign. A hash picks all three, so that they
        // do not depend on the partition.
        std::uint64_t hash = (space.cell_numbers()[cell] + 1) * 0x9E3779B97F4A7C15U +
                             (first_source + j) * 0xC2B2AE3D27D4EB4FU;
        hash = (hash ^ hash >> 29U) * 0xBF58476D1CE4E5B9U >> 24U;
        const int row = space.rows_of(cell)[(hash >> 16U) % space.nodes_per_cell()];
        const int fluid = fluid_of(space.region_of(cell));
        const int kind = fluid < 0 ? 0 : 1 + fluid % (n_kinds - 1);
        probes(0, kind * per_kind + static_cast<int>(hash % per_kind)) +=
          times((hash & 128U) != 0 ? delay : -delay,
                scattered(row, j) + (fluid >= 0 && incident != nullptr ? (*incident)(row, j) : 0));
      }
    }
  }

  void SweepSolver::add_harmonic(WaveSystem &system, const bool compares_routes, Sums &sums) const
  {
    MultiVector probes(1, n_probes);
    for (const Range &part : Range{0, count(sources)}.pieces(plan.columns_at_once))
    {
      const auto start = sources.begin() + part.first;
      const ForwardProblem forward(system, {start, start + part.size}, part.first);
      const ForwardSolution solution = forward.solve();
      auto rows = sums.by_source.middleRows(part.first, part.size);
      rows.col(Sums::scattered_power) += view(solution.cross_section);
      rows.col(Sums::observed_energy) += view(solution.observed.q);
      rows.col(Sums::absorbed_power) += view(forward.absorption(solution));
      rows.col(Sums::echo) += echoes(forward, solution);
      rows.rightCols(physics.receivers->size()) +=
        forward.at_receivers(solution.scattered).transpose();
      if (compares_routes && part.first == 0)
        rows(0, Sums::route_gap_power) +=
          route_gap(ForwardProblem(system, {*start}), {solution.scattered.slice(0, 1),
                                                       solution.total.slice(0, 1),
                                                       {},
                                                       {solution.cross_section[0]}})[0];
      for (int j = 0; j < part.size; ++j)
      {
        if (system.harmonic > 0 &&
            system.harmonic + 1 == count_harmonics(start[j], system.wavenumber, physics.exterior))
          rows(j, Sums::last_harmonic_power) = solution.cross_section[j];
      }
      add_probes(forward, solution.scattered, part.first, probes);
    }
    sums.probes += space.group().sum(std::move(probes));
  }

  std::vector<SweepPoint> SweepSolver::solve(const std::vector<double> &frequencies)
  {
    AssertDimension(angles.size(), sources.size());
    Assert(!frequencies.empty(), dealii::ExcMessage("There must be a frequency to share out."));
    const Receivers &receivers = *physics.receivers;
    std::vector<Sums> bare(frequencies.size(), Sums(count(sources), receivers.size()));
    std::vector<Sums> cloaked = bare;

    // Where there are more groups than frequencies, several share the harmonics of each.
    const int side_by_side = std::min(ranks.across_groups.size(), count(frequencies));
    const int place = ranks.across_groups.rank() % side_by_side;
    const int sharers = (ranks.across_groups.size() - place + side_by_side - 1) / side_by_side;
    for (int f = place; f < count(frequencies); f += side_by_side)
    {
      const Exterior exterior(space, physics, frequencies[f], sources, observation);
      for (int n = ranks.across_groups.rank() / side_by_side; n < exterior.n_harmonics;
           n += sharers)
      {
        WaveSystem system(exterior, n, plan, slots.of(n));
        system.set_material(material);
        const bool has_contrast = system.has_contrast();
        add_harmonic(system, true, cloaked[f]);
        system.set_material({});
        if (has_contrast)
          add_harmonic(system, false, bare[f]);
        else
          bare[f] = cloaked[f];
      }
    }

    std::vector<SweepPoint> points;
    for (int f = 0; f < count(frequencies); ++f)
    {
      Sums &with = cloaked[f];
      Sums &without = bare[f];
      with.add_up_over(ranks.across_groups);
      without.add_up_over(ranks.across_groups);
      const MultiVector incident =
        incident_values(sources, physics.exterior.damped_wavenumber_at(frequencies[f]),
                        space.domain(), receivers.positions);
      for (int j = 0; j < count(sources); ++j)
      {
        const double power = with.real(j, Sums::scattered_power);
        const double bare_power = without.real(j, Sums::scattered_power);
        const MultiVector free = incident.slice(j, 1);
        points.push_back(
          {frequencies[f], angles[j], power, bare_power, with.real(j, Sums::observed_energy),
           without.real(j, Sums::observed_energy),
           route_mismatch(with.real(j, Sums::route_gap_power), power, bare_power),
           with.real(j, Sums::absorbed_power), with.by_source(j, Sums::echo),
           without.by_source(j, Sums::echo),
           harmonic_share(with.real(j, Sums::last_harmonic_power), power, bare_power),
           with.total_pressures(j, incident), without.total_pressures(j, incident),
           ComplexVector(free.begin(), free.end())});
      }
      SweepPoint &first = points[f * count(sources)];
      first.probes.assign(with.probes.begin(), with.probes.end());
      first.bare_probes.assign(without.probes.begin(), without.probes.end());
    }
    return points;
  }
} // namespace cloak
