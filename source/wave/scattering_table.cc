#include <cloak/wave/far_field.h>
#include <cloak/wave/scattering_table.h>

namespace cloak
{
  std::vector<SweepPoint>
  sweep_waves(const Discretization &space, const Ranks &ranks, const Physics &physics,
              const SolvePlan &plan, const std::optional<Vector> &m,
              const std::vector<double> &frequencies, const std::vector<Source> &sources,
              const std::vector<double> &angles, const std::function<bool(double)> &proceed)
  {
    const int n_sources = count(sources);
    // A cross-section needs no observed region.
    const auto observation = std::make_shared<const SparseMatrix>(
      physics.goal->observes_total_field() ? physics.goal->assemble(space)
                                           : SparseMatrix(space.pattern(), false));
    const auto slot = std::make_shared<SolverSlot>();
    Matrix table(count(frequencies) * n_sources, 6);
    for (int first = 0; first < count(frequencies); first += ranks.across.size())
    {
      if (!proceed(1. * first / count(frequencies)))
        return {};
      const int f = first + ranks.across.rank();
      if (f >= count(frequencies))
        continue;
      WaveSystem system(space, physics, frequencies[f], observation, plan, slot);
      for (const int with_cloak : {0, 1})
      {
        if (with_cloak == 1)
          system.set_material(m);
        for (const Range &part : Range{0, n_sources}.pieces(plan.block_width))
        {
          const auto start = sources.begin() + part.first;
          const ForwardProblem forward(system, {start, start + part.size});
          const ForwardSolution solution = forward.solve();
          const Vector absorption = forward.absorption(solution);
          for (int j = 0; j < part.size; ++j)
          {
            table(f * n_sources + part.first + j, 5) = absorption[j];
            table(f * n_sources + part.first + j, with_cloak) = solution.cross_section[j];
            table(f * n_sources + part.first + j, 2 + with_cloak) = solution.observed.q[j];
          }
          if (with_cloak == 1 && part.first == 0)
            table(f * n_sources, 4) = route_mismatch(ForwardProblem(system, {*start}),
                                                     {solution.scattered.slice(0, 1),
                                                      solution.total.slice(0, 1),
                                                      {},
                                                      {solution.cross_section[0]}},
                                                     {table(f * n_sources, 0)})[0];
        }
      }
    }
    table = ranks.across.sum(std::move(table));
    std::vector<SweepPoint> points(table.rows());
    for (int i = 0; i < table.rows(); ++i)
      points[i] = {frequencies[i / n_sources],
                   angles[i % n_sources],
                   table(i, 1),
                   table(i, 0),
                   table(i, 3),
                   table(i, 2),
                   table(i, 4),
                   table(i, 5)};
    return points;
  }
} // namespace cloak
