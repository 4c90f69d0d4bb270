#pragma once

#include <cloak/base/length_unit.h>
#include <cloak/base/point.h>
#include <cloak/parameters/expression.h>

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// What each part of the program is told. The meanings, ranges and defaults are in declarations.cc,
// where the choices stand in the order of these enumerations.
namespace cloak
{
  enum class Task
  {
    optimize,
    evaluate,
    check_derivatives,
    refinement_study,
    scatter
  };
  enum class Shape
  {
    ball,
    outline,
    mesh
  };
  enum class MaterialKind
  {
    sound_speed,
    table,
    solid_parts
  };

  /// What bounds the half-plane y ≥ 0. The axis of a body of revolution is meshed like a floor.
  enum class Ground
  {
    none,
    sound_hard,
    sound_soft,
    axis
  };

  enum class WallKind
  {
    sound_hard,
    sound_soft,
    impedance
  };

  enum class GoalKind
  {
    hide,
    focus,
    shield
  };
  enum class Approximation
  {
    deterministic,
    linear,
    quadratic,
    sample_average,
    control_variate
  };
  enum class OptimizerMethod
  {
    quasi_newton,
    newton_cg
  };
  enum class SolverMethod
  {
    direct,
    block_direct,
    block_iterative
  };

  struct Wall
  {
    bool operator==(const Wall &other) const
    {
      return kind == other.kind && impedance == other.impedance;
    }
    std::string name() const
    {
      return std::array{"sound-hard", "sound-soft", "impedance"}.at(static_cast<int>(kind));
    }

    WallKind kind = WallKind::sound_hard;
    /// Over the host's.
    std::complex<double> impedance = 0;
  };

  /// Its density and sound speed are over the host's.
  struct Fluid
  {
    /// The coefficients of ∇·(a∇w) + k² b w = 0.
    double a() const { return 1 / density; }
    std::complex<double> b() const
    {
      return a() * std::pow(std::complex(1., attenuation) / sound_speed, 2);
    }
    /// How much faster than in the host the wave turns or decays.
    double slowness() const { return std::max(1., attenuation) / sound_speed; }

    double density = 1;
    double sound_speed = 1;
    double attenuation = 0;
  };

  /// A group of a mesh, by name or tag, and what the user says that it is. With neither a wall nor
  /// a fluid it is ignored.
  struct GroupSetting
  {
    std::string name;
    /// A place in the geometry's list, or -1.
    int wall = -1;
    int fluid = -1;

    bool is_ignored() const { return wall < 0 && fluid < 0; }
  };

  struct GeometrySettings
  {
    bool is_axial() const { return ground == Ground::axis; }

    LengthUnit unit;
    /// Of the mesh, so 2 with axial symmetry.
    int dimension = 2;
    Shape shape = Shape::ball;
    double obstacle_radius = 0;
    double cloak_radius = 0;
    double half_width = 0;
    std::optional<double> pml_thickness;
    std::vector<std::string> outline_files;
    double outline_scale = 1;
    double cloak_thickness = 0;
    bool circular_cloak = false;
    std::string mesh_file;
    std::vector<std::string> cloak_regions;
    std::vector<GroupSetting> regions;
    std::vector<GroupSetting> boundaries;
    Ground ground = Ground::none;
    /// All different, and the obstacle's is the first.
    std::vector<Wall> walls{Wall()};
    /// Of a fluid obstacle, or of a mesh's regions.
    std::vector<Fluid> fluids;
    bool has_fluid_obstacle = false;
    /// What the names of a mesh's groups are checked against.
    bool condition_is_given = false;
    bool needs_obstacle = false;
    /// Then the cloak is only a thin layer of host, and a half width of 0 is left to the geometry.
    bool is_bare = false;
  };

  struct DiscretizationSettings
  {
    std::optional<int> degree;
    std::optional<double> cells_per_wavelength;
    std::optional<double> cloak_cells_per_wavelength;
  };

  struct AdaptivitySettings
  {
    bool uniform = false;
    int cycles = 0;
    double tolerance = 0;
    double maximum_unknowns = 0;
    double refine_fraction = 0;
    double coarsen_fraction = 0;
    double design_fraction = 0;
    /// Blank means only when optimizing.
    std::optional<bool> estimate_error;
    bool optimize_afresh = false;
  };

  /// A plane wave, or the wave of a point source.
  struct Source
  {
    /// For a point source, the direction in which its wave passes the centre.
    Point direction;
    std::optional<Point> position;
  };

  /// The part of the physics that all waves share.
  struct MediumSettings
  {
    double sound_speed = 1;
    double attenuation = 0;
    double pml_reflection = 0;
    double density = 1;
    /// Those of the geometry.
    std::vector<Fluid> other_fluids = {};
    /// With axial symmetry, how far from the axis the incident wave matters; otherwise 0.
    double ring_radius = 0;
    /// Of an oblique wave, if the user chose.
    std::optional<int> harmonics = {};
  };

  struct GoalSettings
  {
    GoalKind kind = GoalKind::hide;
    /// Of the target.
    Point centre;
    double radius = 0;
  };

  struct WaveSettings
  {
    std::vector<double> frequencies;
    std::vector<Source> sources;
    /// By frequency and, within it, by source.
    std::vector<double> weights;
  };

  struct PriorSettings
  {
    /// One entry for a scalar, or the tensor by rows.
    std::vector<Expression> gamma;
    Expression delta;
    /// The standard deviation and the correlation length, if these replace γ and δ.
    std::optional<std::pair<double, double>> statistics;
    Expression mean;
    double alpha = 2;
    bool robin = false;
    std::uint64_t seed = 1;
    int written_samples = 0;
  };

  struct ObjectiveSettings
  {
    Approximation approximation = Approximation::quadratic;
    bool cvar = false;
    double cvar_level = 0;
    double cvar_smoothing = 0;
    double variance_weight = 0;
    double penalty_weight = 0;
    double penalty_smoothing = 0;
    int eigenvalues = 0;
    int oversampling = 0;
    int samples = 0;
    int model_samples = 0;
    bool worst_wave = false;
    double sharpness = 0;

    ObjectiveSettings without_noise() const
    {
      ObjectiveSettings nominal = *this;
      nominal.approximation = Approximation::deterministic;
      nominal.cvar = false;
      return nominal;
    }
    bool uses_eigenvalues() const
    {
      return approximation == Approximation::quadratic ||
             approximation == Approximation::control_variate;
    }
    /// Whether the Taylor model is evaluated at samples, which takes no solves.
    bool samples_model() const
    {
      return approximation == Approximation::control_variate || (cvar && !uses_samples());
    }
    int samples_drawn() const { return uses_samples() ? samples : cvar ? model_samples : 0; }
    bool uses_samples() const
    {
      return approximation == Approximation::sample_average ||
             approximation == Approximation::control_variate;
    }
  };

  /// A material as a function of one parameter, which rises from row to row.
  struct MaterialTable
  {
    std::vector<double> parameters;
    std::vector<Fluid> rows;
    bool has_attenuation = false;
    std::vector<std::string> unused_columns;
    /// What was converted, for the log.
    std::vector<std::string> notes;
  };

  struct DesignSettings
  {
    /// Beyond these, a value of τ is a mistake of units. No mesh could resolve the wave.
    std::pair<double, double> sensible_values() const
    {
      if (material != MaterialKind::table)
        return {-10, 10};
      const double margin = (table.parameters.back() - table.parameters.front()) / 2;
      return {table.parameters.front() - margin, table.parameters.back() + margin};
    }

    double largest_mean() const
    {
      return material == MaterialKind::table ? table.parameters.back() - table.parameters.front()
                                             : sensible_values().second;
    }

    MaterialKind material = MaterialKind::sound_speed;
    MaterialTable table;
    /// The τ that is most like the host, and the unit of τ in steps and in the penalty.
    double zero = 0;
    double scale = 1;
    /// Whether the user wrote an expression or a file.
    bool is_given = false;
    Expression expression;
    /// Design/File is one or the other.
    std::string file;
    std::string parts_file;
    double part_height = 0;
    double random_deviation = 0;
    double lower_bound = 0;
    double upper_bound = 0;
    double feature_size = 0;
    bool two_materials = false;
    int threshold_stages = 1;
  };

  struct OptimizerSettings
  {
    OptimizerMethod method = OptimizerMethod::quasi_newton;
    /// With one there is no search.
    int starts = 1;
    int iterations = 0;
    double tolerance = 0;
    double step_limit = 0;
    /// The size of a large change in the variables.
    double scale = 1;
    int cg_iterations = 0;
    int backtracking_steps = 0;
    int pairs = 0;
    int early_iterations = 0;
    int preconditioner_rank = 0;
  };

  struct SolverSettings
  {
    SolverMethod method = SolverMethod::direct;
    /// Otherwise `direct` has a faster solver for plane meshes on one rank.
    bool only_mumps = false;
    std::optional<int> ranks_per_group;
    double memory_limit_gb = 0;
    double tolerance = 1e-10;
    int iterations = 1000;
    double low_rank_tolerance = 0;
    double sample_tolerance = 0;
    int sample_iterations = 0;
  };

  struct ValidationSettings
  {
    int samples = 0;
    std::optional<double> threshold;
  };

  struct SweepSettings
  {
    std::vector<double> frequencies;
    /// In degrees.
    std::vector<double> angles;

    bool requested() const { return !frequencies.empty() || !angles.empty(); }
  };

} // namespace cloak
