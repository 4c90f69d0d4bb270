#include <cloak/driver/edge_sampler.h>
#include <cloak/material/solid_parts_law.h>

namespace cloak
{
  namespace
  {
    /// A deformation acts on the wave's gradient, as any law with a density does.
    Physics with_gradients(Physics physics)
    {
      physics.law = std::make_shared<SolidPartsLaw>(1);
      return physics;
    }
  } // namespace

  EdgeSampler::EdgeSampler(const Model &fixed, const Grid<2> &fixed_grid, AsBuilt &as_built)
    : built(as_built), physics(with_gradients(built.physics)),
      space(discretize_for(built.grid(), built.resolution.degree, built.plan().solver, physics)),
      corners(fixed.space(), fixed_grid.lattice(2, true), built.layout.corners()),
      motion(*space, built.grid().lattice(1, true), built.layout)
  {
  }

  double EdgeSampler::frequency_of(const int frequency)
  {
    return waves()
      .settings.frequencies[waves().frequencies[frequency].first_wave / waves().n_sources()];
  }

  std::pair<Vector, Block> EdgeSampler::solve_moved(const int frequency, const Matrix &jacobians)
  {
    if (std::exchange(current_frequency, frequency) != frequency)
      moved.emplace(0, waves().settings.sources, *space, physics, frequency_of(frequency),
                    std::make_shared<const SparseMatrix>(physics.goal->assemble(*space)),
                    built.plan());
    moved->system.set_deformation(jacobians);
    ForwardSolution solution = moved->forward.solve();
    return {solution.observed.q, std::move(solution.scattered)};
  }

  std::pair<Vector, Block> EdgeSampler::solve_remeshed(const int frequency, const Vector &inward)
  {
    const Communicator &group = space->group();
    const Layout layout(built.layout.footprint, built.layout.displaced(inward),
                        built.resolution.cloak_size);
    const Grid<2> grid(shared_mesh(layout, built.resolution, group), group);
    const auto own_space =
      discretize_for(grid, built.resolution.degree, built.plan().solver, built.physics);
    Frequency own(0, waves().settings.sources, *own_space, built.physics, frequency_of(frequency),
                  std::make_shared<const SparseMatrix>(physics.goal->assemble(*own_space)),
                  built.plan());

    // A node that a part now covers keeps its value at the mean.
    const std::vector<Point> nodes = space->node_positions();
    const PointValues values(*own_space, grid.lattice(1, false), gather_points(group, nodes));
    const Block all = values.of_wave(own.solution().scattered);
    Block fields = waves().frequencies[frequency].solution().scattered;
    const auto first = static_cast<int>(group.offset(count(nodes)));
    for (const int row : space->cell_rows())
      if (values.has(first + row))
        fields.row(row) = all.row(first + row);
    return {own.solution().observed.q, fields};
  }

  void EdgeSampler::add_samples(const int frequency, const Matrix &samples, const int first,
                                ValidationSums &sums)
  {
    const Matrix inward = corners.of_noise(samples);
    Frequency &at_mean = waves().frequencies[frequency];
    for (int j = 0; j < samples.columns(); ++j)
    {
      const std::optional<Matrix> jacobians = motion.jacobians(column(inward, j));
      const auto [q, fields] = jacobians ? solve_moved(frequency, *jacobians)
                                         : solve_remeshed(frequency, column(inward, j));
      const Block changes = fields - at_mean.solution().scattered;
      for (int source = 0; source < count(q); ++source)
        add_to_sums(sums, at_mean.first_wave + source, first + j, {q[source]},
                    changes.slice(source, 1));
    }
  }
} // namespace cloak
