#include <cloak/design/graded_design.h>
#include <cloak/design/optimization_loop.h>

namespace cloak
{
  namespace
  {
    /// Returns the largest wavenumber of these materials over the host's. A wave that decays faster
    /// than it oscillates needs cells for that.
    double slowness_of(const MaterialLaw &law, const Vector &m)
    {
      double largest = 0;
      for (const Complex &wavenumber : law.wavenumbers(m))
        largest = std::max({largest, wavenumber.real(), wavenumber.imag()});
      return largest;
    }

    /// A band is checked between its frequencies after so many steps.
    constexpr int steps_per_check = 10;

    /// In its early iterations, the quadratic objective follows only some of its eigenvectors.
    class GradedStage : public Stage
    {
    public:
      GradedStage(GradedObjective &of_stage, const OptimizerSettings &settings,
                  OptimizerState &state, Run &this_run)
        : Stage(of_stage, settings, state), run(this_run),
          early_iterations(settings.early_iterations)
      {
      }

      /// Evaluates the current design with all eigenvalues, and goes on with fewer if that is
      /// wanted.
      void renew_subspaces(const bool narrow)
      {
        if (objective.risk.is_narrowed())
          objective.risk.forget_subspaces();
        optimizer.start(optimizer.state.x);
        if (narrow)
          objective.risk.narrow_subspaces();
      }

      bool is_early() const { return run.results.iterations < early_iterations; }
      bool is_approximate() const override { return objective.risk.is_narrowed(); }
      void make_exact() override { renew_subspaces(false); }

      void adjust() override
      {
        // The small eigenvalues settle once the scattering has been cancelled, which takes about
        // ten steps.
        constexpr int settled = 10;
        if (is_approximate() && (run.results.iterations == settled || !is_early()))
          renew_subspaces(is_early());
      }

      void save() override { run.save_checkpoint(false); }

    private:
      Run &run;
      int early_iterations;
    };
  } // namespace

  template <int dim>
  GradedDesign<dim>::GradedDesign(const DesignContext &context)
    : Base(context), given(settings, dim, medium.sound_speed, noise.seed)
  {
    run.tell(settings.material.findings);
    run.warn(given.check_material(*settings.material.law, medium));
  }

  template <int dim>
  std::shared_ptr<const Subject> GradedDesign<dim>::subject() const
  {
    return make_design_subject({settings.material.description, may_reach_bounds()});
  }

  template <int dim>
  void GradedDesign<dim>::request_resolution(ResolutionRequest &request)
  {
    request.feature_size = settings.feature_size;
    if (!may_reach_bounds())
      return;
    const GradedMaterial &material = settings.material;
    request.slowness =
      slowness_of(*material.law, values_between(material.lower_bound, material.upper_bound));
    request.is_precise = false;
    request.slowness_is_bound = true;
  }

  template <int dim>
  double GradedDesign<dim>::slowness_on(const Grid<dim> &mesh) const
  {
    const GradedMaterial &material = settings.material;
    const CellLattice cloak = mesh.lattice(2, true);
    std::vector<double> m;
    run.world.check_together(
      [&]
      {
        for (int c = 0; c < cloak.n_cells(); ++c)
        {
          const Point &centre = cloak.cell(c)[cloak.points_per_cell() / 2];
          const double mean = noise.mean(centre);
          // A larger mean is refused by name, once there is a model.
          if (std::abs(mean) > material.largest_mean())
            continue;
          if (may_reach_bounds())
            m.insert(m.end(), {material.lower_bound - mean, material.upper_bound - mean});
          if (!run.settings.optimizes)
            m.push_back(given.at(centre) - mean);
        }
      });
    return mesh.group().max(slowness_of(*material.law, as_vector(m)));
  }

  template <int dim>
  void GradedDesign<dim>::take_given_design()
  {
    run.world.check_together([&] { state.x = given.on_cells(model->space()); });
  }

  template <int dim>
  void GradedDesign<dim>::load(const Archive *checkpoint, const Findings & /*findings*/)
  {
    const GradedMaterial &material = settings.material;
    run.world.check_together(
      [&] { MaterialField(model->space(), noise.mean).check_mean(material, noise.mean.source()); });
    if (checkpoint != nullptr)
      state = restore_optimizer(*checkpoint, model->space());
    else
      take_given_design();
    // After a restart the file may hold the run's own later design.
    if (checkpoint == nullptr || !run.settings.optimizes)
      run.warn(given.check_file(model->space()));
    if (!material.range)
      return;
    if (run.results.prior && run.results.prior->deviation() > 0.25 * material.largest_mean())
      run.warn("The noise is not small beside the range of " + material.source +
               ", so much of it lies beyond the rows. Give Uncertainty/Standard deviation in the "
               "unit of its parameter.");
    const double slack = 1e-9 * material.largest_mean();
    if (!run.settings.optimizes &&
        model->ranks.group.any(state.x.size() > 0 &&
                               (state.x.min() < material.range->first - slack ||
                                state.x.max() > material.range->second + slack)))
      run.warn("The design lies partly beyond the rows of " + material.source +
               ", where the material is only a guess.");
  }

  template <int dim>
  void GradedDesign<dim>::assemble(const Archive *checkpoint)
  {
    objective.emplace(*model, model->risk(), map.emplace(*model, settings));
    if (checkpoint != nullptr && run.position.started)
      objective->restore(*checkpoint);
  }

  template <int dim>
  DesignFunction GradedDesign<dim>::as_function()
  {
    return {objective.value(),
            state.x,
            {settings.material.lower_bound, settings.material.upper_bound},
            model->space().cell_centres(),
            this->variable_numbers(),
            model};
  }

  template <int dim>
  void GradedDesign<dim>::write_gradient()
  {
    const Vector gradient = objective->gradient_in_material(tau);
    if (model->ranks.across_groups.is_root())
      cloak::write_gradient(run.directory / "gradient.csv", model->space(), gradient);
  }

  template <int dim>
  std::unique_ptr<StartTrials> GradedDesign<dim>::start_trials()
  {
    return make_graded_trials(*model, settings, optimizer, given);
  }

  template <int dim>
  void GradedDesign<dim>::start_from(const Vector &x)
  {
    state = OptimizerState();
    state.x = x;
  }

  template <int dim>
  bool GradedDesign<dim>::resolve_band(const Vector &material)
  {
    if (!model->settings.waves.band)
      return false;
    model->waves().set_material(map->field(material));
    if (!run.resolve_band(model->waves()))
      return false;
    run.results.evaluations += objective->take_evaluations();
    objective.emplace(*model, model->risk(), *map);
    return true;
  }

  template <int dim>
  void GradedDesign<dim>::optimize()
  {
    RunPosition &position = run.position;
    Results &results = run.results;
    const int stages = settings.threshold_stages;
    OptimizationLoop loop(run, optimizer.iterations);
    std::optional<GradedStage> stage;
    for (;;)
    {
      if (!stage)
        stage.emplace(*objective, optimizer, state, run);
      map->set_stage(position.stage);
      if (!position.started)
      {
        if (stages > 1)
          run.log("Threshold stage ", position.stage + 1, " of ", stages);
        stage->renew_subspaces(stage->is_early());
        position.started = true;
        loop.record(*stage, 0);
        stage->save();
      }
      const int last = position.stage_start +
                       (optimizer.iterations - position.stage_start) / (stages - position.stage);
      const int pause =
        model->settings.waves.band
          ? std::min(last, (position.iteration / steps_per_check + 1) * steps_per_check)
          : last;
      results.status = loop.take_steps(*stage, pause);
      if (results.status != "interrupted" && resolve_band(map->tau_at(state.x)))
      {
        stage.reset();
        state.pairs.clear();
        position.started = false;
        // The new frequencies need some steps, even if the limit has been reached.
        position.iteration =
          std::max(position.stage_start,
                   std::min(position.iteration, optimizer.iterations - steps_per_check));
        continue;
      }
      if (results.status == "iteration limit" && pause < last)
        continue;
      if (results.status == "interrupted" || position.stage + 1 >= stages)
        break;
      position = {position.cycle, position.stage + 1, position.iteration, position.iteration,
                  false};
      state.pairs.clear();
    }
    results.evaluations += objective->take_evaluations();
    results.design = objective->accepted();
    if (results.status == "converged")
      run.log("Converged: the gradient has fallen to ", optimizer.tolerance, " of the first.");
    else if (results.status == "stalled")
      run.log("Stalled: no step along the search direction lowers the objective.");
    else if (results.status == "iteration limit")
      run.log("Stopped at the iteration limit of ", optimizer.iterations,
              ". Raise Optimizer/Iterations and use --restart to go on.");
  }

  template <int dim>
  void GradedDesign<dim>::solve()
  {
    if (run.settings.optimizes)
    {
      const double start = elapsed_seconds();
      optimize();
      run.save_checkpoint(true);
      // An interrupted run reports its last evaluation, which was not rounded to two materials.
      tau = run.stop.made() ? map->tau_at(state.x) : objective->to_build(state.x);
      model->ranks.across_groups.broadcast(std::begin(tau), tau.size());
      run.results.optimization_seconds += elapsed_seconds() - start;
      this->write_design_file(tau);
    }
    else
      tau = state.x;
    if (run.stop.made())
      return;
    while (!run.settings.optimizes && resolve_band(tau))
      ;
    if (run.settings.task == Task::check_derivatives)
    {
      map->set_stage(settings.threshold_stages / 3);
      const double size = settings.material.scale;
      run.results.checks = check_wave_derivatives(model->waves(), model->noise(),
                                                  map->material(state.x), size, noise.seed);
      run.results.checks.push_back(check_gradient("gradient of the objective", *objective,
                                                  this->variable_numbers(), state.x, size,
                                                  noise.seed));
    }
    run.results.design = objective->assess(tau);
    run.results.evaluations += objective->take_evaluations();
  }

  template <int dim>
  void GradedDesign<dim>::store(Archive &archive) const
  {
    if (run.position.started)
      objective.value().store(archive);
    if (model->ranks.across_groups.is_root())
      store_optimizer(archive, state, model->space());
  }

  template <int dim>
  FluidProperties GradedDesign<dim>::fluid(const Vector &of_cells) const
  {
    const MaterialLaw &law = *settings.material.law;
    FluidProperties properties{medium.sound_speed * law.sound_speeds(of_cells)};
    if (!law.has_constant_density())
      properties.densities = medium.density * law.densities(of_cells);
    return properties;
  }

  template <int dim>
  ErrorEstimate GradedDesign<dim>::estimate_error(const SolvePlan &plan, const bool with_indicators)
  {
    WaveSet &waves = model->waves();
    const int degree = model->space().degree();
    const MomentProbe probe =
      moment_probe(model->settings.objective, model->noise(),
                   [&](Frequency &frequency, const int source)
                   { return material_derivatives(*model->noise(), frequency, source); });
    Matrix figures = wave_figures(waves, probe);
    // In 3D this is the run's peak of memory, and the factors are quick to make again.
    if (dim == 3 && !checks_iteratively(dim, degree))
      waves.release_solvers();
    SpaceOptions options = model->physics.space_options(plan.solver);
    options.matrix_free = options.matrix_free || checks_iteratively(dim, degree);
    options.finer_cut_cells = true;
    const auto space = discretize(*grid, degree + 1, options);
    return cloak::estimate_error(
      waves, std::move(figures),
      {*space, model->physics, plan, MaterialField(*space, noise.mean)(tau), probe},
      with_indicators);
  }

  template <int dim>
  void GradedDesign<dim>::refine(const std::vector<Mark> & /*marks*/,
                                 const typename Base::RefineModel &refine_model)
  {
    const bool continues = run.settings.task == Task::optimize;
    const Matrix densities = state.as_densities(model->space().cell_measures());
    objective.reset();
    map.reset();
    run.position = {run.position.cycle + 1,
                    continues ? std::max(0, settings.threshold_stages - 3) : 0, 0, 0, false};
    const Matrix carried = refine_model(densities);
    // A fixed design is taken from its source again, so that the study converges to what the user
    // wrote.
    if (!continues)
      state = OptimizerState();
    if (continues || (!run.settings.optimizes && settings.random_deviation > 0))
      state.set_from_densities(carried, model->space().cell_measures());
    else
      take_given_design();
    if (settings.two_materials)
      state.pairs.clear();
  }

  template <int dim>
  void GradedDesign<dim>::export_design()
  {
    if (!run.settings.optimizes)
      this->write_design_file(tau);
  }

  template class GradedDesign<2>;
  template class GradedDesign<3>;
} // namespace cloak
