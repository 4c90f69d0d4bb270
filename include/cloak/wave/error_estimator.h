#pragma once

#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// The columns of a table of what a run reports of each wave. The last two are rough: how far the
  /// mean lies above Q, and the variance.
  struct WaveFigure
  {
    enum Column
    {
      q,
      cross_section,
      absorption,
      echo_real,
      echo_imaginary,
      mean_shift,
      variance,
      n_columns
    };
  };

  /// Gives those last two for each source of a frequency, as rows.
  using MomentProbe = std::function<Matrix(Frequency &)>;

  struct ErrorEstimate
  {
    /// Those tables, in our space and in the richer one.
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

  /// One degree higher than the waves' own.
  struct RicherModel
  {
    const Discretization &space;
    Physics physics;
    SolvePlan plan;
    /// m at its points, or nothing for the host's material.
    std::optional<Vector> material;
    MomentProbe probe;
  };

  /// In 3D the richer space's factors would cost ten times all else, so it is solved by iteration
  /// around those of our own degree, and the error is NaN if that fails. Linear elements are too
  /// poor a coarse level.
  inline bool checks_iteratively(const int dimension, const int degree,
                                 const SolverSettings &solver)
  {
    return dimension == 3 && degree > 1 && solver.method != SolverMethod::block_iterative;
  }

  /// The table of the waves at their current material. Without a probe the moments are 0.
  Matrix wave_figures(WaveSet &waves, const MomentProbe &probe);

  /// Estimates the error in such a table, from solutions u⁺ of the richer model. At a good cloak u
  /// and its adjoint nearly vanish, and the usual dual-weighted residual with them, so the
  /// indicators use an adjoint driven by (u⁺ + u)/2.
  ErrorEstimate estimate_error(WaveSet &waves, Matrix figures, const RicherModel &rich,
                               bool with_indicators);
} // namespace cloak
