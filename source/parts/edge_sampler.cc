#include <cloak/parts/edge_sampler.h>
#include <cloak/uncertainty/condition_sampler.h>

namespace cloak
{
  EdgeSampler::EdgeSampler(const Model &fixed, const Grid<2> &fixed_grid, AsBuilt &as_built)
    : model(fixed), built(as_built),
      space(model.discretize_on(built.grid(), built.resolution.degree, built.physics, built.plan(),
                                true)),
      observation(std::make_shared<const SparseMatrix>(built.physics.goal->assemble(*space))),
      noise(fixed.space(), fixed_grid.lattice(2, true), *space, built.grid().lattice(1, true),
            built.layout, built.motions)
  {
  }

  Frequency &EdgeSampler::movable(const int frequency)
  {
    if (std::exchange(current_frequency, frequency) != frequency)
      moved.emplace(waves().under(waves().nominal_conditions(), waves().frequencies[frequency],
                                  *space, observation, slots));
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

  SolvedSample EdgeSampler::solve_moved(const int frequency, const Matrix &jacobians,
                                        const std::optional<Conditions> &conditions)
  {
    std::optional<Frequency> own;
    Frequency &sample = conditions
                          ? own.emplace(waves().under(*conditions, waves().frequencies[frequency],
                                                      *space, observation, slots))
                          : movable(frequency);
    sample.set_deformation(jacobians);
    return {sample.q(), sample.field(), sample.pressures()};
  }

  SolvedSample EdgeSampler::solve_remeshed(const int frequency, const Vector &shifts,
                                           const std::optional<Conditions> &conditions)
  {
    const Communicator &group = space->group();
    const Layout layout(built.layout.footprint, built.layout.displaced(shifts),
                        built.resolution.cloak_size);
    const Grid<2> grid(shared_mesh(layout, built.resolution, group), group);
    const auto own_space =
      model.discretize_on(grid, built.resolution.degree, built.physics, built.plan());
    SolverSlots own_slots;
    Frequency own = waves().under(
      conditions.value_or(waves().nominal_conditions()), waves().frequencies[frequency], *own_space,
      std::make_shared<const SparseMatrix>(built.physics.goal->assemble(*own_space)), own_slots);

    // A node that a part now covers keeps its value at the mean.
    const RemotePointValues values(*own_space, grid.lattice(1, false), space->node_positions());
    const MultiVector on_nodes = values.of_wave(own.field());
    MultiVector fields = waves().frequencies[frequency].field();
    for (const int row : space->cell_rows())
      if (values.has(row))
        fields.row(row) = on_nodes.row(row);
    return {own.q(), fields, own.pressures()};
  }

  void EdgeSampler::add_samples(const int frequency, const Matrix &samples, const int first,
                                ValidationSums &sums)
  {
    const Matrix shifts = noise.exact_shifts(samples);
    Frequency &at_mean = waves().frequencies[frequency];
    const MultiVector unmoved = at_mean.field();
    for (int j = 0; j < samples.columns(); ++j)
    {
      std::optional<Conditions> conditions;
      if (!waves().settings.conditions.empty())
        conditions = sampled_conditions(waves(), first + j);
      const std::optional<Matrix> jacobians = noise.motion.jacobians(column(shifts, j));
      add_to_sums(sums, at_mean.first_wave, first + j,
                  jacobians ? solve_moved(frequency, *jacobians, conditions)
                            : solve_remeshed(frequency, column(shifts, j), conditions),
                  unmoved);
    }
  }
} // namespace cloak
