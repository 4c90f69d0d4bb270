#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/design/run.h>
#include <cloak/design/start_trials.h>
#include <cloak/output/subject.h>
#include <cloak/uncertainty/condition_sampler.h>
#include <cloak/wave/error_estimator.h>

namespace cloak
{
  /// A scene is the mesh and the waves that the results describe. For solid parts it has the mesh
  /// that follows their edges, and otherwise the Model's.
  template <int dim>
  struct Scene
  {
    const Grid<dim> &grid;
    WaveSet &waves;
  };

  /// What every DesignModel is given. All of it must outlive the design.
  struct DesignContext
  {
    Run &run;
    const MemoryPlanner &planner;
    const DesignSettings &settings;
    const OptimizerSettings &optimizer;
    const NoiseSettings &noise;
    const MediumSettings &medium;
  };

  /// The properties of the fluid in some cells of the cloak.
  struct FluidProperties
  {
    Vector sound_speeds;
    /// There are densities only if the design changes them.
    std::optional<Vector> densities = {};
  };

  /// A design as a function of its variables, for a caller with an optimizer of its own.
  struct DesignFunction
  {
    DesignObjective &objective;
    /// This rank's variables for the given design, and their places if they have any.
    Vector variables;
    std::pair<double, double> bounds;
    std::vector<Point> places = {};
    Numbering numbers = {};
    /// This is set if the variables are the material in the model's cells.
    Model *graded_model = nullptr;
  };

  /// What is designed: a graded material, solid parts, or nothing. The functions are grouped by the
  /// step of the run that mainly uses them. Those that take or follow a mesh are collective on all
  /// ranks.
  template <int dim>
  class DesignModel : protected DesignContext
  {
  public:
    explicit DesignModel(const DesignContext &context) : DesignContext(context) {}
    virtual ~DesignModel() = default;

    virtual std::shared_ptr<const Subject> subject() const = 0;
    /// Returns the name of the file that holds the design, without ".csv".
    virtual std::string file_stem() const { return "design"; }

    // Choosing the first mesh

    /// Adds what the design needs to the request.
    virtual void request_resolution(ResolutionRequest & /*request*/) {}
    /// Returns the host's sound speed over the slowest that the design has or may reach on this
    /// mesh.
    virtual double slowness_on(const Grid<dim> & /*mesh*/) const { return 0; }
    /// Measures the meshed geometry. Returns the cloak cells per wavelength that it calls for, if
    /// any.
    virtual std::optional<double> measure(const Grid<dim> & /*mesh*/, int /*degree*/) { return {}; }
    /// Plans the memory for the scene, if it has these cells and the model uses so many bytes.
    virtual ResourcePlan plan_scene(const CellCounts &cells, const int degree,
                                    const int ranks_per_group, double /*model_bytes*/) const
    {
      return planner.plan(cells, degree, ranks_per_group);
    }

    // Setting up

    virtual std::shared_ptr<const MaterialLaw> law() const { return settings.material.law; }
    /// Returns whether the material changes within a cell.
    virtual bool is_pointwise() const { return false; }
    /// Tells the design of each new model.
    void attach(const Grid<dim> &mesh, Model &on_mesh)
    {
      grid = &mesh;
      model = &on_mesh;
    }
    /// Takes the design from the checkpoint or, if that is null, from the user's input, and checks
    /// it. `findings` are those of the geometry.
    virtual void load(const Archive *checkpoint, const Findings &findings) = 0;
    /// Returns the outlines of the parts that load() has taken, if there are any.
    virtual Polygons given_outlines() const { return {}; }
    /// Is called after the assembly of each model.
    virtual void assemble(const Archive * /*checkpoint*/) {}
    /// Returns the objective and the given design's variables. The model must be assembled.
    virtual DesignFunction as_function() = 0;

    // Solving

    /// These give the search its trials, and take the start that it chose. They need assembly.
    virtual std::unique_ptr<StartTrials> start_trials() = 0;
    virtual void start_from(const Vector &x) = 0;
    /// Returns how the variables are shared out.
    virtual Numbering variable_numbers() const { return model->space().cloak_numbers(); }
    /// Optimizes or checks the derivatives, as the task asks, and then assesses the design.
    virtual void solve() = 0;
    virtual void store(Archive &archive) const = 0;

    // Judging and refining

    /// Returns the mesh and the waves that the results describe, and τ on that mesh's cloak.
    virtual Scene<dim> scene() { return {*grid, model->waves()}; }
    const Vector &values() const { return tau; }
    virtual FluidProperties fluid(const Vector &of_cells) const
    {
      return {Vector(medium.sound_speed, of_cells.size())};
    }
    /// Solves the scene again at one degree higher.
    virtual ErrorEstimate estimate_error(const SolvePlan &plan, bool with_indicators) = 0;
    /// Returns whether the scene has corners, at which one more degree finds only a part of the
    /// error.
    virtual bool has_corners() const { return false; }
    /// Returns whether the scene's cells carry the variables, so that finer ones could improve the
    /// design.
    virtual bool lies_on_cells() const { return true; }

    /// Refines the model's grid, sets up and attaches a new model, and returns the given rows of
    /// the old cloak's cells on the new ones.
    using RefineModel = std::function<Matrix(const Matrix &)>;
    /// Refines the scene's mesh for the next cycle.
    virtual void refine(const std::vector<Mark> &marks, const RefineModel &refine_model) = 0;

    /// Returns the errors of the present design, or null if the run has no use for them.
    virtual const JoinedInputs *random_input() { return model->noise(); }
    /// Returns what solves the samples of a validation, or null if they are mere changes of the
    /// material.
    virtual std::unique_ptr<Sampler> make_sampler()
    {
      if (model->settings.waves.conditions.empty())
        return nullptr;
      return std::make_unique<ConditionSampler>(model->waves(), *model->noise());
    }
    /// Writes gradient.csv, for a design whose settings allow that. It may change the waves' state.
    virtual void write_gradient() {}
    /// Writes those of the design's files that solve() has not written.
    virtual void export_design() {}

  protected:
    /// Writes design.csv for these values on the model's cells.
    void write_design_file(const Vector &of_cells) const
    {
      if (!model->ranks.across_groups.is_root())
        return;
      const FluidProperties properties = fluid(of_cells);
      write_design(run.directory / "design.csv", model->space(), grid->lattice(1, true), of_cells,
                   properties.sound_speeds, properties.densities);
    }

    const Grid<dim> *grid = nullptr;
    Model *model = nullptr;
    Vector tau;
  };
} // namespace cloak
