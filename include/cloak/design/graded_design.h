#pragma once

#include <cloak/design/design_model.h>
#include <cloak/design/graded_objective.h>
#include <cloak/optimize/optimizer_state.h>

namespace cloak
{
  /// A material whose value τ on each of the cloak's cells is designed.
  template <int dim>
  class GradedDesign : public DesignModel<dim>
  {
  public:
    explicit GradedDesign(const DesignContext &context);

    std::shared_ptr<const Subject> subject() const override;
    void request_resolution(ResolutionRequest &request) override;
    double slowness_on(const Grid<dim> &mesh) const override;
    void load(const Archive *checkpoint, const Findings &findings) override;
    void assemble(const Archive *checkpoint) override;
    DesignFunction as_function() override;
    void write_gradient() override;
    std::unique_ptr<StartTrials> start_trials() override;
    void start_from(const Vector &x) override;
    void solve() override;
    void store(Archive &archive) const override;
    FluidProperties fluid(const Vector &of_cells) const override;
    ErrorEstimate estimate_error(const SolvePlan &plan, bool with_indicators) override;
    void refine(const std::vector<Mark> &marks,
                const typename DesignModel<dim>::RefineModel &refine_model) override;
    void export_design() override;

  protected:
    using Base = DesignModel<dim>;
    using Base::grid, Base::medium, Base::model, Base::noise, Base::optimizer, Base::planner,
      Base::run, Base::settings, Base::tau;

    /// Returns whether the mesh must resolve all materials within the bounds. A file's design gets
    /// the resolution that it was optimized with.
    bool may_reach_bounds() const { return run.settings.optimizes || !settings.file.empty(); }

  private:
    void take_given_design();
    void optimize();
    /// Calls Run::resolve_band for that material, and renews the objective if it must.
    bool resolve_band(const Vector &material);

    InitialDesign given;
    /// Its x is the design before any filter or threshold, or the design that is evaluated.
    OptimizerState state;
    std::optional<GradedMap> map;
    std::optional<GradedObjective> objective;
  };

  /// A bare body. The cells around it hold the host's material, and nothing is designed.
  template <int dim>
  class NoDesign : public GradedDesign<dim>
  {
  public:
    using GradedDesign<dim>::GradedDesign;

    std::shared_ptr<const Subject> subject() const override { return make_body_subject(); }
    DesignFunction as_function() override
    {
      throw InputError("Task = scatter has no design to evaluate.");
    }
    bool has_corners() const override { return true; }
    void export_design() override {}
  };
} // namespace cloak
