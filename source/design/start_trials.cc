#include <cloak/design/graded_objective.h>
#include <cloak/design/optimization_loop.h>
#include <cloak/design/start_trials.h>
#include <cloak/design/starts.h>

namespace cloak
{
  namespace
  {
    class GradedTrials : public StartTrials
    {
    public:
      GradedTrials(Model &on_mesh, const DesignSettings &design, const OptimizerSettings &optimizer,
                   const InitialDesign &given)
        : model(on_mesh), settings(optimizer), map(model, design),
          nominal(model.waves(), nullptr, model.settings.objective.without_noise())
      {
        const GradedMaterial &material = design.material;
        const CloakDepth depth(model.space());
        const double wavelength = model.shortest_wavelength();
        // A typical ray crosses the cloak twice, at a slant.
        const double period = wavelength / (2.4 * depth.thickness());
        const auto with_wavenumber = [&](const double wanted) {
          return material.law->value_for_wavenumber(wanted, material.lower_bound,
                                                    material.upper_bound);
        };
        const StartRange range{
          std::clamp(material.zero, material.lower_bound, material.upper_bound),
          material.lower_bound,
          material.upper_bound,
          with_wavenumber(std::max(0.1, 1 - period)),
          with_wavenumber(1 + period),
          material.scale};
        const Vector own = given.on_cells(model.space());
        const bool has_own =
          design.is_given && (!design.file.empty() || !design.expression.is_constant() ||
                              design.expression({}) != material.zero);
        starts = Matrix(count(own), settings.starts);
        for (const Start &start : choose_starts(range, settings.starts - (has_own ? 1 : 0)))
        {
          const Vector x = start_at(model.space().cell_centres(), start, range, depth, wavelength,
                                    {std::uint64_t(model.settings.noise.seed), Stream::design});
          starts.col(count(descriptions)) = view(Vector(x + given.deviation_on(model.space())));
          descriptions.push_back(start.description());
        }
        if (has_own)
        {
          starts.col(settings.starts - 1) = view(own);
          descriptions.emplace_back(design.file.empty() ? "Design/Expression" : "Design/File");
        }
        // The rounds do not depend on the run's own iterations, so that a restart with more of them
        // ends as a longer run would. A run on samples costs so much more that it can wait for the
        // slow starters.
        rounds = model.settings.objective.uses_samples() ? std::vector{20, 20} : std::vector{8, 12};
      }

      Outcome run(Vector &x, const int n_steps, const std::function<bool()> &proceed) override
      {
        GradedObjective objective(model, nominal, map);
        const int steps = descend(objective, settings, x, n_steps, proceed);
        // Only now is it known which ranks share out the samples.
        RiskObjective ranking(model.waves(), model.noise(),
                              for_ranking(model.settings.objective, model.space()));
        return {GradedObjective(model, ranking, map).assess(map.tau_at(x)).objective, steps};
      }

    private:
      Model &model;
      OptimizerSettings settings;
      GradedMap map;
      RiskObjective nominal;
    };
  } // namespace

  ObjectiveSettings for_ranking(ObjectiveSettings settings, const Discretization &space)
  {
    if (settings.uses_samples())
      settings.approximation = Approximation::quadratic;
    settings.eigenvalues = static_cast<int>(std::min<std::int64_t>(
      std::min(settings.eigenvalues, 20), space.noise().layout->count_unknowns()));
    settings.oversampling = 0;
    return settings;
  }

  std::unique_ptr<StartTrials> make_graded_trials(Model &model, const DesignSettings &design,
                                                  const OptimizerSettings &optimizer,
                                                  const InitialDesign &given)
  {
    return std::make_unique<GradedTrials>(model, design, optimizer, given);
  }
} // namespace cloak
