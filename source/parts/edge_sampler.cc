#include <cloak/parts/edge_sampler.h>

namespace cloak
{
  EdgeSampler::EdgeSampler(const Model &fixed, const Grid<2> &fixed_grid, AsBuilt &as_built)
    : model(fixed), built(as_built),
      space(model.discretize_on(built.grid(), built.resolution.degree, built.physics, built.plan(),
                                true)),
      noise(fixed.space(), fixed_grid.lattice(2, true), *space, built.grid().lattice(1, true),
            built.layout)
  {
  }

  Frequency &EdgeSampler::movable(const int frequency)
  {
    if (std::exchange(current_frequency, frequency) != frequency)
      place_waves(moved, *space, frequency);
    return *moved;
  }

  std::unique_ptr<NoiseDerivatives> EdgeSampler::derivatives(const int frequency, const int source)
  {
    if (noise.motion.reaches_rim())
      return nullptr;
    if (movable(frequency).system().has_material())
      moved->set_material({});
    return noise.derivatives(*moved, source);
  }

  EdgeSampler::Solved EdgeSampler::solve_moved(const int frequency, const Matrix &jacobians)
  {
    movable(frequency).set_deformation(jacobians);
    return {moved->q(), moved->field(), moved->pressures()};
  }

  void EdgeSampler::place_waves(std::optional<Frequency> &place, const Discretization &on,
                                const int frequency)
  {
    const WaveSettings &settings = waves().settings;
    const int first_wave = waves().frequencies[frequency].first_wave;
    SolverSlots slots;
    place.emplace(first_wave,
                  Exterior(on, built.physics,
                           settings.frequencies[first_wave / waves().n_sources()], settings.sources,
                           std::make_shared<const SparseMatrix>(built.physics.goal->assemble(on))),
                  settings.sources, built.plan(), slots, waves().ranks.harmonic_sharers);
  }

  EdgeSampler::Solved EdgeSampler::solve_remeshed(const int frequency, const Vector &inward)
  {
    const Communicator &group = space->group();
    const Layout layout(built.layout.footprint, built.layout.displaced(inward),
                        built.resolution.cloak_size);
    const Grid<2> grid(shared_mesh(layout, built.resolution, group), group);
    const auto own_space =
      model.discretize_on(grid, built.resolution.degree, built.physics, built.plan());
    std::optional<Frequency> own;
    place_waves(own, *own_space, frequency);

    // A node that a part now covers keeps its value at the mean.
    const RemotePointValues values(*own_space, grid.lattice(1, false), space->node_positions());
    const MultiVector on_nodes = values.of_wave(own->field());
    MultiVector fields = waves().frequencies[frequency].field();
    for (const int row : space->cell_rows())
      if (values.has(row))
        fields.row(row) = on_nodes.row(row);
    return {own->q(), fields, own->pressures()};
  }

  void EdgeSampler::add_samples(const int frequency, const Matrix &samples, const int first,
                                ValidationSums &sums)
  {
    const Matrix inward = noise.corners.of_noise(samples);
    Frequency &at_mean = waves().frequencies[frequency];
    const MultiVector unmoved = at_mean.field();
    for (int j = 0; j < samples.columns(); ++j)
    {
      const std::optional<Matrix> jacobians = noise.motion.jacobians(column(inward, j));
      const auto [q, fields, pressures] = jacobians ? solve_moved(frequency, *jacobians)
                                                    : solve_remeshed(frequency, column(inward, j));
      const MultiVector changes = fields - unmoved;
      for (int source = 0; source < count(q); ++source)
        add_to_sums(sums, at_mean.first_wave + source, first + j, {q[source]},
                    changes.slice(source, 1), pressures.slice(source, 1));
    }
  }
} // namespace cloak
