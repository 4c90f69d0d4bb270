#pragma once

#include <cloak/uncertainty/condition_rule.h>
#include <cloak/uncertainty/risk.h>
#include <cloak/uncertainty/trace_estimator.h>
#include <cloak/wave/sample_solver.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// The results for one wave at one design.
  struct WaveMoments
  {
    double q = 0;
    double cross_section = 0;
    double mean = 0;
    double variance = 0;
    /// The wave's term of the objective.
    double risk = 0;
    std::vector<double> eigenvalues;
  };

  /// Returns a table with a row for each wave, to share or to save.
  Matrix moments_as_table(const std::vector<WaveMoments> &waves, int n_eigenvalues);
  std::vector<WaveMoments> moments_from_table(const Matrix &table);

  /// The objective J of one design, and its parts.
  struct Assessment
  {
    double objective = 0;
    /// The penalty's integral, without its weight.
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
    /// The gradient as loads on the design's basis, if it was asked for.
    Vector gradient;
    /// The largest Risk::sampling_error of any wave.
    double sampling_error = 0;
  };

  /// The waves' part of the objective, as a function of m: each wave's risk, and their combination.
  class RiskObjective
  {
  public:
    /// The distribution of the error may be null for the deterministic approximation. Otherwise
    /// this is collective on all ranks, and gives the waves their varied ones.
    RiskObjective(WaveSet &wave_set, const RandomInput *noise_prior,
                  const ObjectiveSettings &objective_settings);

    /// Takes m at the cloak's quadrature points. Each wave's eigenvalues come from its subspace,
    /// which a first pass makes if there is none. Until advance_subspaces(), J is a smooth function
    /// and the gradient is exact. Collective on all ranks.
    RiskEvaluation evaluate(const Vector &m, bool with_gradient);

    /// Evaluates without a gradient, for an approximation that takes no samples of Q. The caller
    /// supplies the derivatives in the noise, given an index into WaveSet::frequencies and a
    /// source. Collective on all ranks.
    RiskEvaluation
    evaluate(const Vector &m,
             const std::function<std::unique_ptr<NoiseDerivatives>(int, int)> &derivatives_of);

    /// Moves on to the better subspaces that the last evaluation found. Only an accepted design
    /// should, since a poor subspace understates the trace. Returns whether there are any, so that
    /// J has shifted.
    bool advance_subspaces();

    /// Makes the next evaluation start with a fresh double pass. Collective on the group.
    void forget_subspaces();
    /// Makes the quadratic objective cheaper until the subspaces are forgotten: they keep the
    /// leading third of their vectors, and the other eigenvalues stay as they are. The subspaces
    /// must just have advanced. Collective on the group.
    void narrow_subspaces();
    bool is_narrowed() const { return trace && trace->size() < full_width; }

    /// Returns the loads that span a wave's subspace, with a row for each node of the noise. They
    /// are empty outside the wave's frequency set.
    const Matrix &subspace_loads(const int wave) const
    {
      return states[wave].subspace ? states[wave].subspace->dual : states[wave].loads;
    }
    /// Takes such loads back, with the eigenvalues that they had then. Collective on the group.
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
    /// Shares the moments of this frequency set's waves with all ranks, and combines them.
    RiskEvaluation combine(const std::vector<WaveMoments> &own_waves) const;
    /// Returns an expansion that has Q and the terms of the conditions.
    Expansion start_expansion(Frequency &frequency, int source, const ConditionRule &rule) const;
    Matrix for_all_samples(const Matrix &loads) const;
    Sampling solve_samples(Frequency &frequency, int source, bool with_gradients);

    WaveSet &waves;
    const Ranks &ranks;
    const RandomInput *prior;

    std::optional<TraceEstimator> trace;
    int full_width = 0;
    /// This group's share of the samples.
    Matrix samples;
    /// The random conditions of all samples.
    Matrix condition_draws;
    std::vector<WaveState> states;
    /// The samples with their own factors at the current frequency, by their batch's first column.
    std::map<int, Frequency::FactorizedSamples> factorized;
    double sampling_error = 0;
  };
} // namespace cloak
