#pragma once

#include <cloak/design/initial_design.h>
#include <cloak/driver/final_output.h>
#include <cloak/driver/parts_task.h>
#include <cloak/driver/sweep_task.h>
#include <cloak/output/files.h>
#include <cloak/output/search_progress.h>
#include <cloak/uncertainty/validation.h>
#include <cloak/wave/error_estimator.h>

namespace cloak
{
  /// One run, from the parameters to the results.
  template <int dim>
  class CloakProblem
  {
  public:
    CloakProblem(Parameters run_parameters, const Communicator &all_ranks, bool restart);

    ExitStatus run();

    /// Checks all input and prints the sizes. It solves and writes nothing.
    void dry_run();

  private:
    // The steps of deal.II's tutorial programs.
    void make_grid();
    void setup_system();
    void assemble_system();
    void solve();
    bool refine_grid();
    void output_results();

    void load_checkpoint();
    void mesh_geometry(const Geometry &geometry);
    void check_size(const CellCounts &cells, const Resolution &resolution,
                    int ranks_per_group) const;
    void open_output();
    void write_resolved_parameters();
    void resume_search();
    void search_for_start();
    void optimize();
    /// Their steps, in place of those for a material.
    void set_up_parts();
    void solve_parts();
    /// The mesh and the waves that the results describe.
    Scene<dim> scene();
    void estimate_error();
    /// Whether the run should refine its mesh, although nobody asked it to.
    bool needs_finer_mesh() const;
    void finish_cycle();
    void validate_design();
    void sweep_design();
    /// The rows of these frequencies, at the plan's degree.
    std::function<std::vector<SweepPoint>(const std::vector<double> &)>
    sweep_solver(const SweepPlan &plan);
    void check_sweep(SweepPlan plan);
    /// Whether an archive in the output directory is of this same problem.
    bool is_of_this_problem(const Archive &archive) const
    {
      return changed_setting(restore_settings(archive, "setting "), choices, fingerprint).empty();
    }
    void write_design_file();
    void export_two_materials();

    /// Unless forced, only as often as keeps its cost below a twentieth of the run's.
    void save_checkpoint(bool force);
    bool has_cycles() const
    {
      return parameters.adaptivity.cycles > 0 || position.cycle > 0 ||
             parameters.task == Task::refinement_study;
    }
    ResourcePlan plan_error_estimate(const Grid<dim> &mesh) const
    {
      return planner.plan_forward_solves(mesh.count_cells(), degree + 1, ranks->group.size(),
                                         model->resources.bytes_per_rank,
                                         !checks_iteratively(dim, degree, parameters.solver));
    }
    bool proceed(Progress &progress, double fraction);
    void warn(const std::string &warning);

    Parameters parameters;
    Physics physics;
    Communicator world;
    bool restarting;
    bool refines_itself = parameters.refines_itself();
    std::filesystem::path directory;
    Log log;
    StopRequest stop;
    ResourcePlanner planner;
    InitialDesign given_design;
    CheckpointFiles checkpoint_files;
    std::optional<Archive> checkpoint;
    std::optional<DirectoryLock> lock;
    std::optional<HistoryFile> history_file;
    SettingTexts fingerprint;
    /// What the first submission took for the settings that were left blank.
    SettingTexts choices;
    double next_checkpoint = 0;

    std::optional<Ranks> ranks;
    std::optional<Grid<dim>> grid;
    int degree = 0;
    std::optional<Model> model;
    // Only for solid parts.
    std::optional<Footprint> footprint;
    std::optional<PartScales> scales;
    std::optional<SolidParts> parts;
    Polygons given_outlines;
    /// The unit that the outlines' files state, if the parameters have none.
    LengthUnit unit_of_files;
    PartsProgress parts_progress;

    SearchProgress search;
    RunPosition position;
    /// Its x is the design before any filter or threshold, or the design that is evaluated.
    OptimizerState state;
    /// The material that the results describe.
    Vector tau;
    ErrorEstimate estimate;
    std::optional<Validation> validation;
    Results results;
    double cycle_start_seconds = 0;
    double cycle_start_solves = 0;
  };
} // namespace cloak
