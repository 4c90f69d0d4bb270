#include <cloak/wave/far_field.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/scattering_table.h>

namespace cloak
{
  namespace
  {
    /// What adds up over the harmonics, for a wave with or without the material.
    enum SweepColumn
    {
      scattered_power,
      observed_energy,
      echo_real,
      echo_imaginary,
      absorbed_power,
      route_gap_power,
      n_sweep_columns
    };

    /// Returns a row of SweepColumn for each source, at the system's material. Only the first
    /// source's routes are compared.
    Matrix sweep_rows(WaveSystem &system, const std::vector<Source> &sources,
                      const bool compares_routes)
    {
      Matrix rows(count(sources), n_sweep_columns);
      for (const Range &part : Range{0, count(sources)}.pieces(system.plan.columns_at_once))
      {
        const auto start = sources.begin() + part.first;
        const ForwardProblem forward(system, {start, start + part.size});
        const ForwardSolution solution = forward.solve();
        const Vector absorption = forward.absorption(solution);
        const MultiVector echo = echoes(forward, solution);
        for (int j = 0; j < part.size; ++j)
          rows.row(part.first + j) << solution.cross_section[j], solution.observed.q[j],
            echo(j, 0).real(), echo(j, 0).imag(), absorption[j], 0;
        if (compares_routes && part.first == 0)
          rows(0, route_gap_power) =
            route_gap(ForwardProblem(system, {*start}), {solution.scattered.slice(0, 1),
                                                         solution.total.slice(0, 1),
                                                         {},
                                                         {solution.cross_section[0]}})[0];
      }
      return rows;
    }
  } // namespace

  SweepSolver::SweepSolver(const Discretization &discretization, const Ranks &all_ranks,
                           Physics wave_physics, const SolvePlan &solve_plan,
                           std::optional<Vector> m, std::vector<Source> all_sources,
                           std::vector<double> source_angles)
    : space(discretization), ranks(all_ranks), physics(std::move(wave_physics)), plan(solve_plan),
      material(std::move(m)), sources(std::move(all_sources)), angles(std::move(source_angles)),
      // A cross-section needs no observed region.
      observation(std::make_shared<const SparseMatrix>(physics.goal->observes_total_field()
                                                         ? physics.goal->assemble(space)
                                                         : SparseMatrix(space.pattern(), false)))
  {
  }

  std::vector<SweepPoint> SweepSolver::solve(const std::vector<double> &frequencies)
  {
    AssertDimension(angles.size(), sources.size());
    Assert(!frequencies.empty(), dealii::ExcMessage("There must be a frequency to share out."));
    const int n_sources = count(sources);
    Matrix bare(count(frequencies) * n_sources, n_sweep_columns);
    Matrix cloaked = bare;
    Vector last_harmonic(0., bare.rows());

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
        const Matrix rows = sweep_rows(system, sources, true);
        system.set_material({});
        cloaked.middleRows(f * n_sources, n_sources) += rows;
        bare.middleRows(f * n_sources, n_sources) +=
          has_contrast ? sweep_rows(system, sources, false) : rows;
        for (int j = 0; j < n_sources; ++j)
          if (n > 0 && n + 1 == count_harmonics(sources[j], exterior.wavenumber, physics.exterior))
            last_harmonic[f * n_sources + j] = rows(j, scattered_power);
      }
    }
    bare = ranks.across_groups.sum(std::move(bare));
    cloaked = ranks.across_groups.sum(std::move(cloaked));
    last_harmonic = ranks.across_groups.sum(last_harmonic);

    std::vector<SweepPoint> points(bare.rows());
    for (int i = 0; i < bare.rows(); ++i)
    {
      const double power = cloaked(i, scattered_power);
      const double bare_power = bare(i, scattered_power);
      points[i] = {frequencies[i / n_sources],
                   angles[i % n_sources],
                   power,
                   bare_power,
                   cloaked(i, observed_energy),
                   bare(i, observed_energy),
                   route_mismatch(cloaked(i, route_gap_power), power, bare_power),
                   cloaked(i, absorbed_power),
                   {cloaked(i, echo_real), cloaked(i, echo_imaginary)},
                   {bare(i, echo_real), bare(i, echo_imaginary)},
                   harmonic_share(last_harmonic[i], power, bare_power)};
    }
    return points;
  }
} // namespace cloak
