#pragma once

#include <cloak/uncertainty/risk.h>
#include <cloak/uncertainty/trace_estimator.h>
#include <cloak/wave/sample_solver.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// One wave at one design.
  struct WaveMoments
  {
    double q = 0;
    double cross_section = 0;
    double mean = 0;
    double variance = 0;
    /// Its term of the objective.
    double risk = 0;
    std::vector<double> eigenvalues;
  };

  /// A row for each wave, to share or to save.
  Matrix moments_as_table(const std::vector<WaveMoments> &waves, int n_eigenvalues);
  std::vector<WaveMoments> moments_from_table(const Matrix &table);

  /// A material and all that the objective says about it.
  struct Assessment
  {
    double objective = 0;
    /// The integral, without its weight.
    double penalty = 0;
    std::vector<WaveMoments> waves;
    /// The objective's derivative in each wave's term.
    Vector wave_factors;
    double sampling_error = 0;
  };

  struct RiskEvaluation
  {
    Combination objective;
    std::vector<WaveMoments> waves;
    /// Loads on the design's cells, if asked for.
    Vector gradient;
    /// The largest of the waves'.
    double sampling_error = 0;
  };

  /// The waves' part of the objective, as a function of m: each wave's risk, and their combination.
  class RiskObjective
  {
  public:
    /// The deterministic approximation needs no prior.
    RiskObjective(WaveSet &wave_set, const RandomInput *noise_prior,
                  const ObjectiveSettings &objective_settings);

    /// Each wave's eigenvalues come from its subspace, which a first pass makes if there is none.
    /// Until advance_subspaces(), J is a smooth function and the gradient is exact.
    RiskEvaluation evaluate(const Vector &m, bool with_gradient);

    /// The same without a gradient, for an approximation that takes no samples of Q. The
    /// derivatives in the noise come from elsewhere, given the number of this team's frequency and
    /// the source.
    RiskEvaluation
    evaluate(const Vector &m,
             const std::function<std::unique_ptr<NoiseDerivatives>(int, int)> &derivatives_of);

    /// Moves on to the better subspaces that the last evaluation found. Only an accepted design
    /// should, since a poor subspace understates the trace. Returns whether there are any, so that
    /// J has shifted.
    bool advance_subspaces();

    /// The next evaluation makes a fresh double pass.
    void forget_subspaces();
    /// Makes the quadratic objective cheaper until the subspaces are forgotten: they keep the
    /// leading third of their vectors, and the other eigenvalues stay as they are. The subspaces
    /// must just have advanced.
    void narrow_subspaces();
    bool is_narrowed() const { return trace && trace->size() < full_width; }

    /// The loads that span a wave's subspace, on the ranks of its team; otherwise empty.
    const Matrix &subspace_loads(const int wave) const
    {
      return states[wave].subspace ? states[wave].subspace->dual : states[wave].loads;
    }
    /// The eigenvalues are those of the design at which the loads were saved.
    void restore_subspace(int wave, Matrix loads, const std::vector<double> &eigenvalues);

    const ObjectiveSettings settings;

  private:
    struct WaveState
    {
      Matrix loads;
      std::optional<Subspace> subspace;
      Matrix next_loads;
      /// The Hessian on the last subspace.
      Matrix reduced;
      std::vector<double> lagged_eigenvalues;
    };
    struct Sampling;

    WaveMoments evaluate_wave(Frequency &frequency, int source, Vector *gradient);
    /// From the moments of this team's waves.
    RiskEvaluation combine(const std::vector<WaveMoments> &own_waves) const;
    Matrix for_all_samples(const Matrix &loads) const;
    Sampling solve_samples(Frequency &frequency, int source, bool with_gradients);

    WaveSet &waves;
    const Ranks &ranks;
    const RandomInput *prior;

    std::optional<TraceEstimator> trace;
    int full_width = 0;
    /// This group's share of the samples.
    Matrix samples;
    std::vector<WaveState> states;
    /// For each block of samples, at the frequency that is being evaluated.
    std::map<int, Frequency::FactorizedSamples> factorized;
    double sampling_error = 0;
  };
} // namespace cloak
