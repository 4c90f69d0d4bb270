#include <cloak/driver/edge_sampler.h>
#include <cloak/driver/self_check.h>

namespace cloak
{
  namespace
  {
    /// Nothing if the run reports no moments.
    MomentProbe moment_probe(const Model &model, const DerivativeFactory &derivatives_of)
    {
      const Approximation approximation = model.parameters.objective.approximation;
      if (approximation == Approximation::deterministic)
        return {};
      const Matrix samples =
        model.noise()->samples(Stream::probes, {0, approximation == Approximation::linear ? 0 : 4});
      return [&model, derivatives_of, samples](Frequency &frequency)
      {
        Matrix rows(count(frequency.sources()), 2);
        for (int source = 0; source < rows.rows(); ++source)
        {
          const auto [mean_shift, variance] =
            probe_moments(*derivatives_of(frequency, source), *model.noise(), samples);
          rows.row(source) << mean_shift, variance;
        }
        return rows;
      };
    }

    ErrorEstimate check_parts(const Grid<2> &model_grid, Model &model, AsBuilt &built,
                              const SolvePlan &plan, const bool with_indicators)
    {
      WaveSet &waves = built.waves();
      std::optional<EdgeSampler> edges;
      if (model.parameters.objective.approximation != Approximation::deterministic &&
          edges.emplace(model, model_grid, built).mesh_motion().reaches_rim())
        edges.reset();
      const auto own_derivatives = [&](Frequency &frequency, const int source)
      {
        int place = 0;
        while (&waves.frequencies[place] != &frequency)
          ++place;
        return edges->derivatives(place, source);
      };
      const bool has_moments = edges.has_value();
      Matrix figures =
        wave_figures(waves, has_moments ? moment_probe(model, own_derivatives) : MomentProbe());
      edges.reset();

      const Physics physics = has_moments ? with_gradients(built.physics) : built.physics;
      const auto space =
        discretize_for(built.grid(), built.resolution.degree + 1, plan.solver, physics);
      std::optional<EdgeNoise> noise;
      if (has_moments)
        noise.emplace(model.space(), model_grid.lattice(2, true), *space,
                      built.grid().lattice(1, true), built.layout);
      const auto richer_derivatives = [&](Frequency &frequency, const int source)
      { return noise->derivatives(frequency, source); };
      return estimate_error(waves, std::move(figures),
                            {*space,
                             physics,
                             plan,
                             {},
                             has_moments ? moment_probe(model, richer_derivatives) : MomentProbe()},
                            with_indicators);
    }
  } // namespace

  template <int dim>
  ErrorEstimate check_at_higher_degree(const Scene<dim> &scene, const Grid<dim> &model_grid,
                                       Model &model, const Vector &tau, AsBuilt *built,
                                       const SolvePlan &plan, const bool with_indicators)
  {
    if constexpr (dim == 2)
      if (built != nullptr)
        return check_parts(model_grid, model, *built, plan, with_indicators);
    const MomentProbe probe = moment_probe(model, material_derivatives);
    Matrix figures = wave_figures(scene.waves, probe);
    // In 3D this is the run's peak of memory, and the factors are quick to make again.
    if (dim == 3 && !checks_iteratively(dim, model.space().degree(), plan.solver))
      scene.waves.release_solvers();
    const auto space =
      discretize_for(scene.grid, model.space().degree() + 1, plan.solver, model.physics);
    return estimate_error(
      scene.waves, std::move(figures),
      {*space, model.physics, plan, Material(*space, model.parameters.prior.mean)(tau), probe},
      with_indicators);
  }

  template ErrorEstimate check_at_higher_degree(const Scene<2> &, const Grid<2> &, Model &,
                                                const Vector &, AsBuilt *, const SolvePlan &, bool);
  template ErrorEstimate check_at_higher_degree(const Scene<3> &, const Grid<3> &, Model &,
                                                const Vector &, AsBuilt *, const SolvePlan &, bool);
} // namespace cloak
