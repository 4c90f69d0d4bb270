#pragma once

#include <cloak/parameters/parameter_values.h>
#include <cloak/input/settings.h>

namespace cloak
{
  /// All settings of a run, checked against each other.
  struct Parameters
  {
    explicit Parameters(ParameterValues given);

    bool optimizes() const
    {
      return task == Task::optimize ||
             (task == Task::refinement_study && adaptivity.optimize_afresh);
    }
    bool has_table() const { return design.material == MaterialKind::table; }
    bool has_solid_parts() const { return design.material == MaterialKind::solid_parts; }
    /// Whether the optimizer must first decide where there are parts.
    bool searches_topology() const
    {
      return optimizes() && design.parts_file.empty() && design.expression.is_constant();
    }
    bool uses_noise() const
    {
      return objective.approximation != Approximation::deterministic || validation.samples > 0;
    }
    bool estimates_error() const
    {
      return task == Task::refinement_study || adaptivity.cycles > 0 ||
             adaptivity.estimate_error.value_or(task != Task::check_derivatives);
    }

    /// Whether the run refines its mesh unasked, where the error estimate calls for that. It leaves
    /// alone a mesh that the user chose, and one whose cells carry a design from the optimizer.
    bool refines_itself() const;
    /// Of the design's waves; for a bare body, of the sweep's too.
    double shortest_wavelength() const;
    /// Of the design's waves and the sweep's.
    double longest_wavelength() const;

    /// The settings that define the problem, and checksums of the geometry's files. A restart keeps
    /// them.
    std::map<std::string, std::string> fingerprint() const;

    ParameterValues values;
    /// The settings of a cloak that Task = scatter does not use.
    std::string left_out;
    Task task;
    std::string output_directory;
    double wall_time;
    GeometrySettings geometry;
    DiscretizationSettings discretization;
    AdaptivitySettings adaptivity;
    MediumSettings medium;
    GoalSettings goal;
    WaveSettings waves;
    PriorSettings prior;
    ObjectiveSettings objective;
    DesignSettings design;
    OptimizerSettings optimizer;
    SolverSettings solver;
    ValidationSettings validation;
    SweepSettings sweep;
  };

  /// Refuses what solid parts do not support, and what they would ignore.
  void check_solid_parts(const Parameters &parameters);

  /// Refuses what has no axial symmetry in a run that does.
  void check_axial_symmetry(const Parameters &parameters);
  /// For Task = scatter, puts the settings of a cloak back to their defaults, and takes the waves
  /// that are not given from the sweep. Returns the names of those that the user had changed.
  std::string keep_to_bare_body(ParameterValues &values);

  /// The defaults that have a unit suit a problem whose unit of length is about a wavelength.
  inline bool is_usual_wavelength(const double wavelength)
  {
    return wavelength >= 0.2 && wavelength <= 5;
  }

  /// On |τ|, for a sound speed.
  constexpr double usual_bound = 0.5;

  inline double default_step_limit(const OptimizerMethod method)
  {
    return method == OptimizerMethod::newton_cg ? 0.25 : 0.1;
  }
} // namespace cloak
