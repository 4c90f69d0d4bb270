#pragma once

#include <cloak/base/profile.h>
#include <cloak/geometry/part_outlines.h>
#include <cloak/optimize/derivative_check.h>
#include <cloak/output/run_settings.h>
#include <cloak/uncertainty/budget.h>
#include <cloak/uncertainty/matern_parameters.h>
#include <cloak/uncertainty/risk_objective.h>
#include <cloak/uncertainty/sample_statistics.h>
#include <cloak/wave/scattering_table.h>

namespace cloak
{
  /// A row of history.csv. Here and in CycleRecord, Q and its moments are weighted sums of waves.
  struct HistoryRow
  {
    static constexpr std::array<const char *, 11> names{
      "iteration", "objective",   "gradient_norm", "Q",     "mean", "variance",
      "step",      "evaluations", "seconds",       "cycle", "stage"};
    enum Column
    {
      iteration,
      objective,
      gradient_norm,
      q,
      mean,
      variance,
      step,
      evaluations,
      seconds,
      cycle,
      stage
    };
    std::array<double, names.size()> values{};
  };

  /// The result on one mesh. What was not computed is NaN.
  struct CycleRecord
  {
    static constexpr std::array<const char *, 21> names{"cycle",
                                                        "cells",
                                                        "state_unknowns",
                                                        "design_unknowns",
                                                        "noise_unknowns",
                                                        "objective",
                                                        "Q",
                                                        "mean",
                                                        "variance",
                                                        "estimated_error",
                                                        "Q_at_higher_degree",
                                                        "observed_order",
                                                        "iterations",
                                                        "solves",
                                                        "seconds",
                                                        "peak_memory_mb",
                                                        "eigenvalue_1",
                                                        "eigenvalue_2",
                                                        "eigenvalue_3",
                                                        "eigenvalue_4",
                                                        "eigenvalue_5"};
    enum Column
    {
      cycle,
      cells,
      state_unknowns,
      design_unknowns,
      noise_unknowns,
      objective,
      q,
      mean,
      variance,
      estimated_error,
      richer_q,
      observed_order,
      iterations,
      solves,
      seconds,
      peak_memory_mb,
      first_eigenvalue
    };
    std::array<double, names.size()> values{};
    /// The eigenvalues of the first wave.
    std::vector<double> eigenvalues;
    /// The echo's power and the squared pressure at the receivers, as weighted means over the
    /// waves.
    double echo_power = NAN;
    double at_receivers = NAN;
  };

  /// A figure of one wave, beside the same at one degree higher.
  struct FigureError
  {
    /// Returns the difference over the allowed one. Above 1 the run warns.
    double excess() const { return value == richer ? 0 : std::abs(richer - value) / allowed; }

    std::string figure;
    std::string wave;
    double value = 0;
    double richer = 0;
    /// The largest difference that raises no warning.
    double allowed = 0;
  };

  /// One start of the search. Its objective is an estimate of J after a trial, or NaN before any.
  struct StartRecord
  {
    std::string description;
    int trials = 0;
    int iterations = 0;
    double first_objective = NAN;
    double objective = NAN;
    bool chosen = false;
  };

  /// The amplitude f in u → f e^(ikr) / r^((d-1)/2), with a column for each wave.
  struct FarField
  {
    /// The directions lie in the xy plane and, in 3D, then in the xz plane, a degree apart from x
    /// on.
    static constexpr int angles = 360;
    MultiVector with_cloak;
    MultiVector bare;
    /// The amplitudes back towards each wave's source.
    ComplexVector echo;
    ComplexVector bare_echo;
    /// The route_mismatch() of each wave, between the mesh's scattered power and Green's formula's.
    Vector mismatch;
    /// With axial symmetry, each wave has this many harmonics, and the last this harmonic_share().
    Vector harmonics;
    Vector last_harmonic;
  };

  /// The total pressure, with a row for each receiver and a column for each of the design's waves.
  struct ReceiverValues
  {
    MultiVector with_design;
    MultiVector bare;
    MultiVector free;
    /// With a validation, 5% and 95% of the samples lie below these levels.
    Matrix low_levels = {};
    Matrix high_levels = {};
  };

  /// A squared quantity with the design, with the obstacle alone, and with neither.
  struct Powers
  {
    void add(const double weight, const Powers &other)
    {
      with_design += weight * other.with_design;
      bare += weight * other.bare;
      free += weight * other.free;
    }

    double with_design = 0;
    double bare = 0;
    double free = 0;
  };

  /// Weighted means over the sources at one frequency, or over a whole band too.
  struct SpectrumLine
  {
    double frequency = 0;
    Powers q = {};
    Powers cross_section = {};
    Powers echo = {};
    /// This is the weighted mean of the squared pressures.
    Powers at_receivers = {};
  };

  /// A design over its band, from frequencies that are not its own.
  struct BandResult
  {
    static constexpr double allowed_uncertainty_db = 0.2;

    std::vector<SpectrumLine> spectrum;
    SpectrumLine mean;
    std::vector<Powers> by_receiver;
    /// The line of the least gain.
    SpectrumLine worst;
    /// How much the means change if every other frequency is left out.
    double uncertainty_db = 0;
  };

  /// The lengths of a kit, in the run's unit.
  struct KitSizes
  {
    double kerf = 0;
    double part_height = 0;
    double base_thickness = 0;
  };

  /// Solid parts as they are exported, and their surroundings.
  struct PartsRecord
  {
    /// Each is an outer loop and then its holes.
    std::vector<Polygons> parts;
    Widths narrowest;
    Polygons obstacle;
    Polygons envelope;
    std::optional<KitSizes> kit = {};
    /// If the parts must be connected, so many of them are not.
    std::optional<int> n_loose = {};
  };

  /// Two materials in 2D, as they are exported.
  struct MaterialsRecord
  {
    Polygons cloak;
    /// The outlines of the upper bound's material, not yet cut to the cloak. Cutting both materials
    /// with the same outlines gives them the same corners.
    Polygons outlines;
    /// Each wave's Q on a mesh that follows the outlines, or else why there was no such mesh.
    Vector q;
    std::string why_unchecked;
  };

  class Subject;

  /// The settings by which the results are worded.
  struct ReportSettings
  {
    RunSettings run;
    MediumSettings medium;
    ObjectiveSettings objective;
    ValidationSettings validation;
    bool asks_for_cycles = false;
    /// Every setting as the run resolved it, as a parameter file.
    std::string resolved_file = {};
  };

  /// What one rank holds and has spent. The Profile explains the counts.
  struct RankRecord
  {
    double cells;
    double design_cells;
    double operations;
    double bytes_sent;
    double messages;
    double peak_memory_mb;
  };

  /// All that a run has found, the same on every rank.
  struct Results
  {
    /// Returns the weighted sum of that member over the design's waves.
    double weighted(double WaveMoments::*member) const
    {
      double sum = 0;
      for (int w = 0; w < count(design.waves); ++w)
        sum += waves.weights[w] * (design.waves[w].*member);
      return sum;
    }
    /// Returns the validation's mean of that sum. The waves see the same samples, so at worst their
    /// errors add.
    Estimate validated_mean() const
    {
      Estimate sum;
      for (int w = 0; w < count(validation); ++w)
      {
        sum.value += waves.weights[w] * validation[w].best_mean().value;
        sum.error += waves.weights[w] * validation[w].best_mean().error;
      }
      return sum;
    }
    /// Returns the mean of that sum under all errors, if the run has one. Samples count before a
    /// prediction.
    std::optional<double> best_mean(const ObjectiveSettings &objective) const
    {
      if (!validation.empty())
        return validated_mean().value;
      if (objective.predicts_mean())
        return weighted(&WaveMoments::mean);
      return {};
    }
    /// Returns the estimated discretization error of Q on the last mesh, or NaN if there is none.
    double estimated_error() const
    {
      return cycles.empty() ? NAN : cycles.back().values[CycleRecord::estimated_error];
    }
    bool is_in_doubt() const { return count(warnings) > n_reminders; }
    double weighted_bare_q() const { return total(as_vector(waves.weights) * bare_q); }
    bool absorbs() const
    {
      return total(std::abs(absorption)) + total(std::abs(bare_absorption)) > 0;
    }
    double frequency_of(const int wave) const
    {
      return waves.frequencies[wave / count(waves.sources)];
    }
    const Source &source_of(const int wave) const
    {
      return waves.sources[wave % count(waves.sources)];
    }

    /// Returns the waves that get sentences and figures of their own: the first few, or with a band
    /// those of its middle frequency.
    Range shown_waves() const
    {
      constexpr int most_waves = 16;
      const int n = waves.band ? count(waves.sources) : count(design.waves);
      return {waves.band ? count(waves.frequencies) / 2 * n : 0,
              std::min({n, count(design.waves), most_waves})};
    }

    std::string status = "done";
    /// The name of the unit of length, which may be blank.
    std::string unit;
    /// That unit in metres, or 0.
    double unit_metres = 0;
    int dimension = 2;
    int mesh_dimension = 2;
    const Symmetry *symmetry = &Symmetry::none();
    bool has_ground = false;
    ReportSettings settings;
    std::shared_ptr<const Subject> subject;
    int ranks = 1;
    int ranks_per_group = 1;
    int own_cells = 0;
    int own_design_cells = 0;
    int degree = 0;
    double state_unknowns = 0;
    double design_unknowns = 0;
    double noise_unknowns = 0;
    double obstacle_measure = 0;
    double cloak_measure = 0;
    std::optional<MaternParameters> prior;

    WaveSettings waves;
    std::shared_ptr<const Goal> goal;
    std::shared_ptr<const Receivers> receivers = std::make_shared<Receivers>();
    Vector bare_q;
    Vector bare_cross_section;
    /// Each wave's absorption cross-sections, which are known once the fields are written.
    Vector absorption;
    Vector bare_absorption;
    Assessment design;
    std::optional<PartsRecord> parts;
    std::optional<MaterialsRecord> materials;
    std::vector<SampleStatistics> validation;
    Budget budget;
    /// Whether anything but the Matérn field is random.
    bool has_bench_errors = false;
    FarField far_field;
    ReceiverValues at_receivers;
    std::optional<BandResult> band;
    std::vector<SweepPoint> sweep;
    /// If this is false, the sweep has the design's sources.
    bool sweeps_angles = false;
    /// The errors on the last mesh, and those of some rows of the sweep. The worst comes first.
    std::vector<FigureError> errors;
    std::vector<FigureError> sweep_errors;
    std::vector<DerivativeCheck> checks;
    std::vector<StartRecord> starts;
    std::vector<HistoryRow> history;
    std::vector<CycleRecord> cycles;
    std::vector<std::string> warnings;
    /// So many of the warnings say how to use a file, and cast no doubt on the results.
    int n_reminders = 0;

    int iterations = 0;
    int evaluations = 0;
    /// Counts are sums over the groups, and seconds are means over the ranks.
    Profile spent;
    double total_seconds = 0;
    double setup_seconds = 0;
    double search_seconds = 0;
    double optimization_seconds = 0;
    double validation_seconds = 0;
    double peak_memory_mb = 0;
    std::vector<RankRecord> rank_records;
    /// The busiest rank's operations over the mean of all ranks.
    double load_balance = 1;
  };

  /// Returns by how many dB an energy lies below a reference. It is not finite where either is
  /// zero.
  inline double reduction_db(const double value, const double reference)
  {
    return 10 * std::log10(reference / value);
  }

  /// Returns what the design gains in its goal's Q. It is positive where the design helps.
  inline double gain_db(const Powers &q, const Goal &goal)
  {
    return goal.sign() * reduction_db(q.with_design, q.bare);
  }

  /// Returns the same for a row of a sweep, where the cross-section replaces a Q that stands for
  /// it.
  inline double gain_db(const SweepPoint &point, const Goal &goal)
  {
    return gain_db(goal.stands_for_cross_section()
                     ? Powers{point.cross_section, point.bare_cross_section}
                     : Powers{point.q, point.bare_q},
                   goal);
  }

  /// Returns by how many dB the design and the obstacle lower the free field's level.
  inline double insertion_loss_db(const Powers &squares)
  {
    return reduction_db(squares.with_design, squares.free);
  }

  /// Returns the target strength in dB against an amplitude of one unit.
  inline double target_strength(const Complex &amplitude)
  {
    return 10 * std::log10(std::norm(amplitude));
  }

  /// Returns the target strength to show, which is against 1 m² in 3D if the unit is known.
  inline double shown_strength(const Results &results, const Complex &amplitude)
  {
    return target_strength(results.dimension == 3 && results.unit_metres > 0
                             ? results.unit_metres * amplitude
                             : amplitude);
  }

  /// Returns the unit of shown_strength(), with its reference.
  inline std::string strength_unit(const Results &results)
  {
    const std::string length = results.unit.empty()     ? "length unit"
                               : results.dimension == 3 ? "m"
                                                        : results.unit;
    return "dB re 1 " + length + (results.dimension == 3 ? "²" : "");
  }
} // namespace cloak
