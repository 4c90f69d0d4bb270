#pragma once

#include <cloak/design/design_model.h>
#include <cloak/driver/output_directory.h>
#include <cloak/driver/size_limits.h>
#include <cloak/geometry/plane_regions.h>

namespace cloak
{
  /// One run, from the parameters to the results. It takes the steps of deal.II's tutorial
  /// programs, and leaves all that depends on what is designed to its DesignModel. Every function
  /// is collective on all ranks, and an object serves for one call of run(), dry_run() or
  /// as_function().
  template <int dim>
  class CloakProblem
  {
  public:
    CloakProblem(Parameters run_parameters, const Communicator &all_ranks, bool restart,
                 bool prints_log);

    /// Does the parameters' task, and writes the results.
    ExitStatus run();
    /// Checks all input and logs the sizes. It solves and writes nothing.
    void dry_run(const std::string &picture);
    /// Sets the problem up on its first mesh, and writes nothing. The result lives as long as this
    /// object.
    DesignFunction as_function();

    Log &log() { return state.log; }

  private:
    void make_grid();
    void setup_system();
    void search_for_start();
    void assemble_system();
    void estimate_error();
    bool refine_grid();
    void output_results(const Validation *validation);

    /// This is Run::resolve_band.
    bool resolve_band(WaveSet &solved);
    void try_other_waves();
    void assemble_model();
    void mesh_geometry(const Geometry &geometry);
    void record_choices(const Resolution &resolution);
    /// Takes the steps up to the assembly, in which all input is checked.
    void set_up();
    /// Returns whether the run should refine its mesh, although nobody asked it to.
    bool needs_finer_mesh() const;
    void finish_cycle();
    void save_checkpoint(bool force);

    bool has_cycles() const
    {
      return parameters.adaptivity.cycles > 0 || state.position.cycle > 0 ||
             parameters.run.task == Task::refinement_study;
    }
    SizeLimits<dim> limits() { return {parameters, planner, sweep_planner, *design, state}; }
    ResourcePlan plan_error_estimate(const Grid<dim> &mesh) const
    {
      return planner.plan_error_estimate(mesh.count_cells(), degree, ranks->group.size(),
                                         model->resources);
    }

    Parameters parameters;
    bool restarting;
    bool refines_itself = parameters.refines_itself();
    Run state;
    Results &results = state.results;
    ResourcePlanner planner;
    SweepPlanner sweep_planner;

    Checkpoints checkpoints;
    OutputDirectory output_directory;

    std::optional<Ranks> ranks;
    std::optional<Grid<dim>> grid;
    int degree = 0;
    Findings geometry_findings;
    std::vector<PlaneRegion> named_regions;
    std::optional<Model> model;
    bool model_is_new = false;
    std::unique_ptr<DesignModel<dim>> design;

    SearchProgress search;
    ErrorEstimate estimate;
    double cycle_start_seconds = 0;
    double cycle_start_solves = 0;
  };
} // namespace cloak
