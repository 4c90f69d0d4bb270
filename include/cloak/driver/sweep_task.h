#pragma once

#include <cloak/design/design_model.h>
#include <cloak/driver/restart.h>
#include <cloak/driver/sweep_plan.h>
#include <cloak/output/sweep_progress.h>
#include <cloak/wave/sweep_interpolation.h>

namespace cloak
{
  /// What a sweep of the final design needs of its run. All of it must outlive the sweep.
  template <int dim>
  struct SweepContext
  {
    DesignModel<dim> &design;
    const Grid<dim> &grid;
    const Model &model;
    Run &run;
    const ProblemIdentity &identity;
    bool restarting;
  };

  /// Tries the final design on other waves than its own. It keeps the rows that it has solved in a
  /// file, so that a restart can go on from them. Collective on all ranks.
  template <int dim>
  class SweepTask : SweepContext<dim>
  {
  public:
    /// `name` is "sweep" or "band", and names the file.
    SweepTask(const SweepContext<dim> &context, SweepSettings sweep_settings,
              const SweepPlanner &sweep_planner, std::string name);

    /// Returns whether the memory suffices, and warns if not.
    bool fits();

    /// Returns the rows of these frequencies or, if the run is stopped, of those that are known.
    std::vector<SweepPoint> rows_at(const std::vector<double> &frequencies);

    /// Gives the results the rows of the settings, and checks some of those at a higher degree.
    void sweep();

  private:
    using Context = SweepContext<dim>;
    using Context::design, Context::grid, Context::identity, Context::model, Context::run;

    using Solver = std::function<std::vector<SweepPoint>(const std::vector<double> &)>;
    /// Returns a function that solves some frequencies as the plan says, and gives their rows.
    Solver make_solver(const SweepPlan &with);
    void check();

    SweepSettings settings;
    const SweepPlanner &planner;
    std::string title;
    SweepPlan plan;
    SweepProgress kept;
    SweepInterpolation known;
    Solver solver;
  };
} // namespace cloak
