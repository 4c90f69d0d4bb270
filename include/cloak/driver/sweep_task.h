#pragma once

#include <cloak/design/design_model.h>
#include <cloak/driver/restart.h>
#include <cloak/driver/sweep_plan.h>

namespace cloak
{
  /// Tries the final design on other waves than its own, and checks some of those at a higher
  /// degree. It keeps its rows in sweep.bin, so that a restart can go on from them. Collective on
  /// all ranks.
  template <int dim>
  class SweepTask
  {
  public:
    SweepTask(DesignModel<dim> &final_design, const Grid<dim> &model_grid, const Model &on_mesh,
              const SweepSettings &sweep_settings, const SweepPlanner &sweep_planner, Run &this_run)
      : design(final_design), grid(model_grid), model(on_mesh), settings(sweep_settings),
        planner(sweep_planner), run(this_run)
    {
    }

    void sweep(const ProblemIdentity &identity, bool restarting);

  private:
    /// Returns a function that solves some frequencies as the plan says, and gives their rows.
    std::function<std::vector<SweepPoint>(const std::vector<double> &)>
    make_solver(const SweepPlan &plan);
    void check(SweepPlan plan);

    DesignModel<dim> &design;
    const Grid<dim> &grid;
    const Model &model;
    const SweepSettings &settings;
    const SweepPlanner &planner;
    Run &run;
  };
} // namespace cloak
