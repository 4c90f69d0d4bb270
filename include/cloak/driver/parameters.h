#pragma once

#include <cloak/design/design_settings.h>
#include <cloak/design/model.h>
#include <cloak/mesh/marking.h>
#include <cloak/output/run_settings.h>

namespace cloak
{
  /// All settings of a run, checked against each other. Only the driver sees them all: it hands
  /// each module its own.
  struct Parameters
  {
    /// Reads the file, unless its name is blank, and then applies settings of the form
    /// "Section/Key=value". Throws an InputError for bad input.
    explicit Parameters(const std::string &file, const std::vector<std::string> &settings = {},
                        const std::optional<std::string> &output_directory = {});

    /// Returns whether an optimization of solid parts must first decide where there are parts.
    bool searches_topology() const
    {
      return run.optimizes && design.file.empty() && design.expression.is_constant();
    }
    /// Returns whether only a box will do. A mesh file keeps its own box, and so do the meshes that
    /// follow a design's edges.
    bool needs_box() const
    {
      return geometry.shape == Shape::mesh || design.has_solid_parts ||
             (design.two_materials && geometry.dimension == 2);
    }
    /// Returns whether anything but the Matérn field is random.
    bool has_bench_errors() const
    {
      return !noise.further_inputs.empty() || noise.moves_parts() || !waves.conditions.empty();
    }
    bool uses_noise() const
    {
      return objective.uses_noise() || validation.samples > 0 || has_bench_errors();
    }
    /// Returns whether the run refines its mesh unasked, where the error estimate calls for that.
    /// It leaves alone a mesh that the user chose, and one whose cells carry a design from the
    /// optimizer.
    bool refines_itself() const;
    /// Returns whether target strengths matter. Forward solves alone then get a precise resolution.
    bool wants_target_strengths() const
    {
      return geometry.dimension == 2 && (geometry.space_dimension == 3 || geometry.is_bare);
    }

    /// Returns the shortest wavelength of the design's waves, and for a bare body of the sweep's
    /// too.
    double shortest_wavelength() const;
    /// Returns the longest wavelength of the design's waves and the sweep's.
    double longest_wavelength() const;

    Physics physics(std::shared_ptr<const MaterialLaw> law) const
    {
      return {geometry, medium, std::move(law), goal, receivers};
    }
    ModelSettings model_settings() const
    {
      return {
        waves, noise, objective, uses_noise(), has_bench_errors(), optimizer.preconditioner_rank};
    }

    /// Returns warnings of lengths that were left at defaults which do not fit the problem.
    /// `radius` is half the cloak's largest extent.
    std::vector<std::string> length_warnings(double radius) const;

    /// Records the number of cycles that a run has made or must repeat.
    void resolve_cycles(const int cycles)
    {
      adaptivity.cycles = cycles;
      values.resolve("Adaptivity/Cycles", std::to_string(cycles));
    }

    ParameterValues values;
    /// The notes and warnings about the settings.
    Findings findings;

    RunSettings run;
    GeometrySettings geometry;
    DiscretizationSettings discretization;
    AdaptivitySettings adaptivity;
    MediumSettings medium;
    WaveSettings waves;
    std::shared_ptr<const Receivers> receivers;
    NoiseSettings noise;
    std::shared_ptr<const Goal> goal;
    ObjectiveSettings objective;
    DesignSettings design;
    OptimizerSettings optimizer;
    SolverSettings solver;
    ValidationSettings validation;
    SweepSettings sweep;

  private:
    friend ParameterValues default_parameters();
    Parameters() = default;

    void declare_parameters();
    void parse_parameters();
    void parse_objective();
    void keep_to_bare_body();
    void refuse_combinations() const;
    void warn_of_missing_density();
    void warn_of_wide_plates();
    void warn_of_unread_cloak_size();

    GoalType goal_type;
  };

  /// Returns every setting with its default.
  ParameterValues default_parameters();

  /// Returns the manual's reference page, in Markdown.
  std::string parameter_reference();
} // namespace cloak
