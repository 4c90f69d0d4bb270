#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/uncertainty/risk_objective.h>

#include <utility>

namespace cloak
{
  namespace
  {
    constexpr int n_scalars = 5;
  }

  Matrix moments_as_table(const std::vector<WaveMoments> &waves, const int n_eigenvalues)
  {
    Matrix table(count(waves), n_scalars + n_eigenvalues);
    for (int w = 0; w < count(waves); ++w)
    {
      const WaveMoments &wave = waves[w];
      const std::array<double, n_scalars> scalars{wave.q, wave.cross_section, wave.mean,
                                                  wave.variance, wave.risk};
      std::copy(wave.eigenvalues.begin(), wave.eigenvalues.end(),
                std::copy(scalars.begin(), scalars.end(), table.row_data(w)));
    }
    return table;
  }

  std::vector<WaveMoments> moments_from_table(const Matrix &table)
  {
    std::vector<WaveMoments> waves;
    for (int w = 0; w < table.rows(); ++w)
    {
      const double *row = table.row_data(w);
      waves.push_back(
        {row[0], row[1], row[2], row[3], row[4], {row + n_scalars, row + table.columns()}});
    }
    return waves;
  }

  struct RiskObjective::Sampling
  {
    /// Q at every sample.
    Vector q;
    /// The gradients at this group's samples, a column each.
    Matrix gradients;
  };

  RiskObjective::RiskObjective(WaveSet &wave_set, const RandomInput *noise_prior,
                               const ObjectiveSettings &objective_settings)
    : settings(objective_settings), waves(wave_set), ranks(wave_set.ranks), prior(noise_prior),
      states(wave_set.n_waves())
  {
    Assert(prior != nullptr || !settings.uses_noise(),
           dealii::ExcMessage("This approximation needs a random input."));
    if (settings.uses_noise())
      waves.vary();
    condition_draws =
      waves.settings.conditions.draw(Stream::optimization, {0, settings.samples_drawn()});
    if (settings.uses_eigenvalues() && prior->count_directions() > 0)
      full_width =
        trace.emplace(*prior, ranks, settings.eigenvalues + settings.oversampling).size();
    const Range own = ranks.column_sharers.share(settings.samples_drawn());
    samples = Matrix(prior != nullptr ? prior->basis().n_rows : 0, own.size);
    for (const Range &part : own.pieces(waves.frequencies[0].system().plan.columns_at_once))
      samples.set_columns(part.first - own.first, prior->samples(Stream::optimization, part));
    if (settings.worst_wave && waves.bare_q().min() <= 0)
      throw InputError("Objective/Wave combination = worst: each wave is taken relative to its "
                       "bare Q, which is 0 with no obstacle. Use sum.");
  }

  RiskObjective::Sampling RiskObjective::solve_samples(Frequency &frequency, const int source,
                                                       const bool with_gradients)
  {
    if (source == 0)
      factorized.clear();
    Matrix q(1, samples.columns());
    Matrix gradients(waves.discretization.design_basis().n_rows,
                     with_gradients ? samples.columns() : 0);
    for (const Range &part :
         Range{0, samples.columns()}.pieces(samples_at_once(frequency.system())))
    {
      const SampleSolutions solved = frequency.solve_samples(
        prior->basis(), samples.slice(part.first, part.size), source,
        with_gradients ? SampleOutput::gradients : SampleOutput::nothing, factorized[part.first]);
      std::copy(std::begin(solved.q), std::end(solved.q), q.data() + part.first);
      if (with_gradients)
        gradients.set_columns(part.first, solved.gradients);
    }
    return {column(ranks.column_sharers.join_columns(q, settings.samples).transpose()),
            std::move(gradients)};
  }

  Matrix RiskObjective::for_all_samples(const Matrix &loads) const
  {
    return ranks.column_sharers.join_columns(ranks.group.sum(transposed_product(loads, samples)),
                                             settings.samples_drawn());
  }

  Expansion RiskObjective::start_expansion(Frequency &frequency, const int source,
                                           const ConditionRule &rule) const
  {
    Expansion expansion;
    expansion.q = frequency.q()[source];
    ranks.agree(&expansion.q, 1);
    expansion.conditions = rule.terms(condition_draws);
    for (Vector *terms : {&expansion.conditions.slopes, &expansion.conditions.curvatures})
      if (terms->size() > 0)
        ranks.agree(std::begin(*terms), terms->size());
    return expansion;
  }

  WaveMoments RiskObjective::evaluate_wave(Frequency &frequency, const int source, Vector *gradient)
  {
    const Discretization &space = waves.discretization;
    const Approximation approximation = settings.approximation;
    const bool expands = approximation != Approximation::deterministic &&
                         approximation != Approximation::sample_average;
    const auto on_cells = [&](const Vector &density)
    { return column(space.design_basis().integrate(as_column(density), space.weights())); };

    const ConditionRule rule(frequency, source, approximation, gradient != nullptr);
    Expansion expansion = start_expansion(frequency, source, rule);
    std::optional<WaveHessian> hessian;
    Matrix g;
    Matrix covariance_g;
    if (expands)
    {
      hessian.emplace(frequency, source);
      g = prior->basis().integrate(as_column(frequency.gradient(source)), space.weights());
      covariance_g = prior->apply_covariance(g);
      expansion.linear_variance = ranks.agreed_sum(transposed_product(g, covariance_g))(0, 0);
    }
    WaveState &state = states[frequency.first_wave + source];
    std::vector<Increments> increments;
    if (trace)
    {
      state.next_loads = {};
      if (!state.subspace)
        state.subspace = trace->orthonormalize(
          state.loads.columns() > 0 ? std::exchange(state.loads, {}) : trace->first_pass(*hessian));
      ProjectedHessian projected = trace->project(*hessian, *state.subspace);
      expansion.hessian = state.reduced = std::move(projected.reduced);
      expansion.lagged_eigenvalues = state.lagged_eigenvalues;
      state.next_loads = std::move(projected.range);
      increments = std::move(projected.increments);
    }
    Sampling sampling;
    if (settings.uses_samples())
    {
      sampling = solve_samples(frequency, source, gradient != nullptr);
      expansion.sampled = sampling.q;
      // A sample with conditions of its own would need a factorization of its own.
      for (int m = 0; m < count(sampling.q); ++m)
        expansion.sampled[m] +=
          expansion.conditions.linear_change(m) + expansion.conditions.quadratic_change(m);
    }
    if (settings.samples_model())
    {
      expansion.slopes = for_all_samples(g);
      expansion.coordinates =
        trace ? for_all_samples(state.subspace->dual) : Matrix(0, settings.samples_drawn());
    }

    const Risk risk = compute_risk(settings, waves.sign, expansion);
    sampling_error = std::max(sampling_error, risk.sampling_error);
    WaveMoments moments{expansion.q, frequency.cross_section()[source], risk.mean, risk.variance,
                        risk.value,  as_list(risk.eigenvalues)};
    if (gradient == nullptr)
      return moments;

    const Range own = ranks.column_sharers.share(settings.samples_drawn());
    const auto combined = [&](const Matrix &own_columns, const Vector &weights)
    {
      return ranks.column_sharers.sum(
        product(own_columns, as_column(weights[std::slice(own.first, own.size, 1)])));
    };
    *gradient = settings.uses_samples() ? column(combined(sampling.gradients, risk.by_sampled))
                                        : Vector(0., space.design_basis().n_rows);
    if (approximation == Approximation::deterministic)
      *gradient = risk.by_q * on_cells(frequency.gradient(source));
    if (expansion.conditions.slopes.size() > 0)
      *gradient += on_cells(rule.gradient(risk));
    if (!expands)
      return moments;
    Matrix d = 2 * risk.by_linear_variance * covariance_g;
    if (settings.samples_model())
      d += combined(samples, risk.by_slopes);
    std::function<MultiVector(const IncrementalProblem &, int)> sums;
    if (trace)
      sums = [&](const IncrementalProblem &harmonic, const int h) {
        return trace->second_order_sums(harmonic, *state.subspace, increments[h], risk.by_hessian);
      };
    *gradient +=
      on_cells(hessian->taylor_gradient(risk.by_q, column(prior->basis().at_points(d)), sums));
    return moments;
  }

  RiskEvaluation RiskObjective::combine(const std::vector<WaveMoments> &own_waves) const
  {
    const Matrix table = waves.share(moments_as_table(own_waves, trace ? settings.eigenvalues : 0));
    if (!table.allFinite())
      throw RunError("The objective is not finite (NaN or overflow). Check the size of the design "
                     "and of the noise.");
    RiskEvaluation result;
    result.waves = moments_from_table(table);
    result.sampling_error = ranks.across_groups.max(sampling_error);
    Vector terms(waves.n_waves());
    std::transform(result.waves.begin(), result.waves.end(), std::begin(terms),
                   std::mem_fn(&WaveMoments::risk));
    result.objective =
      combine_waves(settings, waves.sign, terms, as_vector(waves.settings.weights), waves.bare_q());
    return result;
  }

  RiskEvaluation RiskObjective::evaluate(
    const Vector &m,
    const std::function<std::unique_ptr<NoiseDerivatives>(int, int)> &derivatives_of)
  {
    const PhaseTimer timer(Phase::kernels);
    waves.set_material(m);
    sampling_error = 0;
    std::vector<WaveMoments> moments(waves.n_waves());
    for (int f = 0; f < count(waves.frequencies); ++f)
      for (int source = 0; source < waves.n_sources(); ++source)
      {
        Frequency &frequency = waves.frequencies[f];
        const std::unique_ptr<NoiseDerivatives> derivatives = derivatives_of(f, source);
        const Matrix g = derivatives->gradient();
        Expansion expansion =
          start_expansion(frequency, source, {frequency, source, settings.approximation, false});
        expansion.linear_variance =
          ranks.agreed_sum(transposed_product(g, prior->apply_covariance(g)))(0, 0);
        Subspace subspace;
        if (trace)
          std::tie(subspace, expansion.hessian) = trace->reduce(*derivatives);
        if (settings.samples_model())
        {
          expansion.slopes = for_all_samples(g);
          expansion.coordinates =
            trace ? for_all_samples(subspace.dual) : Matrix(0, settings.samples_drawn());
        }
        const Risk risk = compute_risk(settings, waves.sign, expansion);
        moments[frequency.first_wave + source] = {expansion.q, frequency.cross_section()[source],
                                                  risk.mean,   risk.variance,
                                                  risk.value,  as_list(risk.eigenvalues)};
      }
    return combine(moments);
  }

  RiskEvaluation RiskObjective::evaluate(const Vector &m, const bool with_gradient)
  {
    const PhaseTimer timer(Phase::kernels);
    waves.set_material(m);
    sampling_error = 0;
    std::vector<WaveMoments> moments(waves.n_waves());
    std::vector<Vector> gradients(waves.n_waves());
    for (Frequency &frequency : waves.frequencies)
      for (int source = 0; source < waves.n_sources(); ++source)
      {
        const int wave = frequency.first_wave + source;
        moments[wave] =
          evaluate_wave(frequency, source, with_gradient ? &gradients[wave] : nullptr);
      }
    RiskEvaluation result = combine(moments);
    if (!with_gradient)
      return result;
    result.gradient.resize(waves.discretization.design_basis().n_rows);
    for (int wave = 0; wave < waves.n_waves(); ++wave)
      if (gradients[wave].size() > 0)
        result.gradient += result.objective.factors[wave] * gradients[wave];
    result.gradient = waves.share(result.gradient);
    return result;
  }

  bool RiskObjective::advance_subspaces()
  {
    for (WaveState &state : states)
      if (state.next_loads.columns() > 0)
      {
        state.loads = std::exchange(state.next_loads, {});
        state.subspace.reset();
      }
    return trace.has_value();
  }

  void RiskObjective::forget_subspaces()
  {
    states.assign(states.size(), {});
    if (trace)
      trace.emplace(*prior, ranks, full_width);
  }

  void RiskObjective::narrow_subspaces()
  {
    constexpr int narrowest = 16;
    const int width = std::max(narrowest, (full_width + 2) / 3);
    if (settings.approximation != Approximation::quadratic || is_narrowed() ||
        width >= settings.eigenvalues || full_width < settings.eigenvalues)
      return;
    for (int wave = 0; wave < count(states); ++wave)
      if (const WaveState &state = states[wave]; state.loads.columns() > 0)
      {
        const Eigenpairs<double> pairs = eigenpairs(state.reduced);
        restore_subspace(wave, product(state.loads, pairs.vectors.slice(0, width)),
                         as_list(pairs.values));
      }
  }

  void RiskObjective::restore_subspace(const int wave, Matrix loads,
                                       const std::vector<double> &eigenvalues)
  {
    Assert(count(eigenvalues) >= settings.eigenvalues,
           dealii::ExcMessage("All of the objective's eigenvalues must be given."));
    const int width = trace.emplace(*prior, ranks, loads.columns()).size();
    const auto first = eigenvalues.begin();
    states[wave] = {std::move(loads),
                    {},
                    {},
                    {},
                    {first + std::min(width, settings.eigenvalues), first + settings.eigenvalues}};
  }
} // namespace cloak
