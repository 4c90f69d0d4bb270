#pragma once

#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// The columns of the table of results, which has a row for each wave. The last two are rough
  /// estimates: how far the mean lies above Q, and the variance.
  struct WaveFigure
  {
    enum Column
    {
      q,
      cross_section,
      absorption,
      echo_real,
      echo_imaginary,
      /// The weighted mean of the squared pressure at the receivers, if there are any.
      at_receivers,
      mean_shift,
      variance,
      n_columns
    };
  };

  /// Returns those last two columns, with a row for each source of a frequency.
  using MomentProbe = std::function<Matrix(Frequency &)>;

  struct ErrorEstimate
  {
    /// These are the tables of WaveFigure in the run's own space and in the richer one.
    Matrix ours = {};
    Matrix richer = {};

    /// The richer space's Q less ours, summed over the waves with their weights: signed, and as
    /// magnitudes.
    double difference = 0;
    double error = 0;
    /// For each cell of the grid: its share of the error, and how much Q's gradient varies within
    /// it, which is what finer design cells could gain.
    Vector indicators = {};
    Vector design_indicators = {};
  };

  /// The same problem with elements of one degree more than the waves' own.
  struct RicherModel
  {
    const Discretization &space;
    Physics physics;
    SolvePlan plan;
    /// This is m at the richer space's points, or nothing for the host's material.
    std::optional<Vector> material;
    MomentProbe probe;
  };

  /// Returns whether the richer space is solved by a two-level iteration. In 3D its factors would
  /// cost ten times all else, but linear elements are too poor a coarse level. The error is NaN if
  /// the iteration fails.
  inline bool checks_iteratively(const int dimension, const int degree)
  {
    return dimension == 3 && degree > 1;
  }

  /// Returns the table of WaveFigure at the current material. Without a probe the moments are 0.
  /// Collective on all ranks.
  Matrix wave_figures(WaveSet &waves, const MomentProbe &probe);

  /// Estimates the error in such a table, from solutions u⁺ of the richer model. At a good cloak u
  /// and its adjoint nearly vanish, and the usual dual-weighted residual with them, so the
  /// indicators use an adjoint driven by (u⁺ + u)/2. Collective on all ranks.
  ErrorEstimate estimate_error(WaveSet &waves, Matrix figures, const RicherModel &rich,
                               bool with_indicators);
} // namespace cloak
