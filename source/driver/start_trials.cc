#include <cloak/design/starts.h>
#include <cloak/design/topology_map.h>
#include <cloak/driver/mesh_choice.h>
#include <cloak/driver/start_trials.h>
#include <cloak/optimize/optimizer.h>

namespace cloak
{
  namespace
  {
    /// The leading eigenvalues tell the starts apart, at a fraction of the cost of samples.
    ObjectiveSettings for_ranking(ObjectiveSettings settings, const Discretization &space)
    {
      if (settings.uses_samples())
        settings.approximation = Approximation::quadratic;
      settings.eigenvalues = static_cast<int>(std::min<std::int64_t>(
        std::min(settings.eigenvalues, 20), space.noise().layout->count_unknowns()));
      settings.oversampling = 0;
      return settings;
    }

    /// The τ at which the wave is that much shorter than in the host, or NaN if a table has none.
    double with_wavenumber(const double wanted, const Model &model)
    {
      const DesignSettings &design = model.parameters.design;
      if (!model.parameters.has_table())
        return std::log(wanted);
      const Vector tau = values_within_bounds(design);
      const Vector misses = std::abs(wanted * model.physics.law->sound_speeds(tau) - 1.);
      const auto best = std::min_element(std::begin(misses), std::end(misses)) - std::begin(misses);
      return misses[best] < 0.02 ? tau[best] : NAN;
    }

    /// Returns the steps taken.
    int descend(Objective &objective, const SearchSpace &space, const OptimizerSettings &settings,
                Vector &x, const int n_steps, const std::function<bool()> &proceed)
    {
      OptimizerState state;
      Optimizer optimizer(objective, space, settings, state);
      optimizer.start(x);
      int steps = 0;
      while (steps < n_steps && !optimizer.has_converged() && proceed() && optimizer.step())
        ++steps;
      x = state.x;
      return steps;
    }

    class MaterialTrials : public StartTrials
    {
    public:
      MaterialTrials(Model &on_mesh, const InitialDesign &given, const int n_starts)
        : model(on_mesh), parameters(model.parameters),
          nominal(model.waves(), nullptr, parameters.objective.without_noise(), parameters.design,
                  parameters.prior.mean),
          ranking(model.waves(), model.noise(), for_ranking(parameters.objective, model.space()),
                  parameters.design, parameters.prior.mean)
      {
        const DesignSettings &design = parameters.design;
        const CloakDepth depth(model.space());
        const double wavelength = parameters.shortest_wavelength();
        // A typical ray crosses the cloak twice, at a slant.
        const double period = wavelength / (2.4 * depth.thickness());
        const StartRange range{std::clamp(design.zero, design.lower_bound, design.upper_bound),
                               design.lower_bound,
                               design.upper_bound,
                               with_wavenumber(std::max(0.1, 1 - period), model),
                               with_wavenumber(1 + period, model),
                               design.scale};

        const Vector own = given.on_cells(model.space());
        const bool has_own =
          design.is_given && (!design.file.empty() || !design.expression.is_constant() ||
                              design.expression({}) != design.zero);
        starts = Matrix(count(own), n_starts);
        for (const Start &start : choose_starts(range, n_starts - (has_own ? 1 : 0)))
        {
          const Vector x = start_at(model.space().cell_centres(), start, range, depth, wavelength,
                                    {parameters.prior.seed, Stream::design});
          starts.col(count(descriptions)) = view(Vector(x + given.deviation_on(model.space())));
          descriptions.push_back(start.description());
        }
        if (has_own)
        {
          starts.col(n_starts - 1) = view(own);
          descriptions.emplace_back(design.file.empty() ? "Design/Expression" : "Design/File");
        }
        holders = model.ranks.group;
        // Whatever the run's own iterations, so that a restart with more of them ends as a longer
        // run would. A run on samples costs so much more that it can wait for the slow starters.
        rounds = parameters.objective.uses_samples() ? std::vector{20, 20} : std::vector{8, 12};
      }

      Outcome run(Vector &x, const int n_steps, const std::function<bool()> &proceed) override
      {
        const SearchSpace space{holders, model.space().cell_measures(),
                                parameters.design.lower_bound, parameters.design.upper_bound};
        const int steps = descend(nominal, space, parameters.optimizer, x, n_steps, proceed);
        Vector tau = ranking.map(x).tau;
        model.ranks.across.broadcast(std::begin(tau), tau.size());
        return {ranking.assess(tau).objective, steps};
      }

    private:
      Model &model;
      const Parameters &parameters;
      DesignObjective nominal;
      DesignObjective ranking;
    };

    /// Grey material cancels the wave from any start, so a trial goes on until parts have formed.
    class PartsTrials : public StartTrials
    {
    public:
      PartsTrials(Model &on_mesh, const PartScales &scales, const int n_starts)
        : model(on_mesh), parameters(model.parameters), map(model.space(), scales)
      {
        const CloakDepth depth(model.space());
        const StartRange range{TopologyMap::thin_grey, 0, 0.5};
        const Vector deviation =
          map.start(parameters.design.random_deviation, parameters.prior.seed) - range.zero;
        starts = Matrix(count(deviation), n_starts);
        for (const Start &start : choose_starts(range, n_starts))
        {
          const Vector x =
            start_at(map.places(), start, range, depth, parameters.shortest_wavelength(),
                     {parameters.prior.seed, Stream::design});
          starts.col(count(descriptions)) = view(Vector(x + deviation));
          descriptions.push_back("grey level: " + start.description());
        }
        rounds = {TopologyMap::grey_stages * std::min(20, parameters.optimizer.iterations / 12)};
      }

      Outcome run(Vector &x, const int n_steps, const std::function<bool()> &proceed) override
      {
        WaveSet &waves = model.waves();
        RiskObjective nominal(waves, nullptr, parameters.objective.without_noise());
        PartsObjective objective(waves, nominal, map);
        OptimizerSettings settings = parameters.optimizer;
        settings.step_limit = TopologyMap::step_limit;
        int steps = 0;
        for (int stage = 0; stage < TopologyMap::grey_stages; ++stage)
        {
          map.set_stage(stage, total(as_vector(waves.settings.weights) * waves.bare_q()));
          steps += descend(objective, map.search_space(), settings, x,
                           n_steps / TopologyMap::grey_stages, proceed);
        }
        RiskObjective ranking(waves, model.noise(),
                              for_ranking(parameters.objective, model.space()));
        return {PartsObjective(waves, ranking, map).evaluate(x).value, steps};
      }

    private:
      Model &model;
      const Parameters &parameters;
      TopologyMap map;
    };
  } // namespace

  std::unique_ptr<StartTrials> make_start_trials(Model &model, const InitialDesign &given,
                                                 const PartScales *scales, const int n_starts)
  {
    if (scales != nullptr)
      return std::make_unique<PartsTrials>(model, *scales, n_starts);
    return std::make_unique<MaterialTrials>(model, given, n_starts);
  }
} // namespace cloak
