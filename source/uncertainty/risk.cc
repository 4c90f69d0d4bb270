#include <cloak/base/dense_algebra.h>
#include <cloak/uncertainty/risk.h>

namespace cloak
{
  double ConditionTerms::linear_change(const int m) const
  {
    return slopes.size() == 0 ? 0 : total(slopes * column(draws, m));
  }

  double ConditionTerms::quadratic_change(const int m) const
  {
    return slopes.size() == 0 ? 0 : total(curvatures * std::pow(column(draws, m), 2.)) / 2;
  }

  double Expansion::quadratic_model(const int m) const
  {
    return linear_model(m) + conditions.quadratic_change(m) +
           coordinates.col(m).dot(hessian.lazyProduct(coordinates.col(m))) / 2;
  }

  Guarded::Guarded(const double corrected, const double plain) : value(corrected)
  {
    if (4 * corrected >= plain)
      return;
    const double ratio = plain > 0 ? 4 * corrected / plain : -1e300;
    by_corrected = std::exp(ratio - 1);
    by_plain = by_corrected * (1 - ratio) / 4;
    value = by_corrected * plain / 4;
  }

  namespace
  {
    /// Takes what each sample adds to the mean and to the variance.
    void set_sampling_error(Risk &risk, const Vector &to_mean, const Vector &to_variance)
    {
      const auto relative_error = [](const Vector &terms, const double estimate)
      {
        const double error =
          std::sqrt(average(std::pow(terms - average(terms), 2.)) / (count(terms) - 1));
        return error == 0 ? 0 : error / estimate;
      };
      risk.sampling_error = std::max(relative_error(to_mean, risk.mean),
                                     relative_error(to_variance, risk.variance) / 2);
    }

    /// Returns Σ weight_j v_j v_jᵀ over the columns of the vectors.
    Matrix outer_products(const Matrix &vectors, const Vector &weights)
    {
      return product(Matrix(vectors * view(weights).asDiagonal()), Matrix(vectors.transpose()));
    }

    /// Takes the risk's derivatives in the mean and in the variance that the conditions add.
    void set_condition_weights(Risk &risk, const ConditionTerms &terms, const double by_mean,
                               const double by_variance)
    {
      risk.by_condition_slopes = 2 * by_variance * terms.slopes;
      risk.by_condition_curvatures = by_mean / 2 + by_variance * terms.curvatures;
    }

    /// Takes the risk's derivatives in the conditions' linear and quadratic change at each sample.
    void add_condition_weights(Risk &risk, const ConditionTerms &terms, const Vector &by_linear,
                               const Vector &by_quadratic)
    {
      for (int k = 0; k < count(terms.slopes); ++k)
      {
        const Vector theta(terms.draws.row_data(k), by_linear.size());
        risk.by_condition_slopes[k] += total(theta * by_linear);
        risk.by_condition_curvatures[k] += total(theta * theta * by_quadratic) / 2;
      }
    }

    void set_taylor_moments(Risk &risk, const double sign, const double beta,
                            const Expansion &expansion, const Matrix &eigenvectors)
    {
      risk.by_hessian = outer_products(eigenvectors, sign / 2 + beta * risk.eigenvalues);
      std::vector<double> all = as_list(risk.eigenvalues);
      all.insert(all.end(), expansion.lagged_eigenvalues.begin(),
                 expansion.lagged_eigenvalues.end());
      risk.eigenvalues = as_vector(all);
      risk.mean = expansion.q + total(risk.eigenvalues) / 2 + expansion.conditions.mean_change();
      risk.variance = expansion.linear_variance + total(risk.eigenvalues * risk.eigenvalues) / 2 +
                      expansion.conditions.variance();
      risk.by_q = sign;
      risk.by_linear_variance = beta;
      set_condition_weights(risk, expansion.conditions, sign, beta);
    }

    void set_sample_moments(Risk &risk, const double sign, const double beta, const Vector &sampled)
    {
      risk.mean = average(sampled);
      risk.variance = average(std::pow(sampled - risk.mean, 2.));
      risk.by_sampled = (sign + 2 * beta * (sampled - risk.mean)) / (1. * count(sampled));
      set_sampling_error(risk, sampled, std::pow(sampled - risk.mean, 2.));
    }

    /// With T the quadratic model, μ and V its exact moments, and bars for means over the samples:
    ///   mean = μ + c, where c = bar(Q - T)
    ///   variance = V + bar((Q - μ)² - (T - μ)²) - c²
    /// For the weights a and b that these two have in the risk, its derivatives are
    ///   in Q_m: (a + 2b (Q_m - μ - c)) / n,   in T_m: -(a + 2b (T_m - μ - c)) / n,
    ///   in μ: a - 2bc,   in V: b.
    /// They pass on through T_m = q - gᵀζ_m + ½ ξ_mᵀBξ_m, μ = q + ½ tr B and V = gᵀCg + ½ |B|².
    void set_corrected_moments(Risk &risk, const double sign, const double beta,
                               const Expansion &expansion)
    {
      const int n = count(expansion.sampled);
      const double model_mean = expansion.model_mean();
      const Vector q = expansion.sampled - model_mean;
      Vector model(n);
      for (int m = 0; m < n; ++m)
        model[m] = expansion.quadratic_model(m) - model_mean;
      const double correction = average(q - model);
      const Vector centred = q - average(q);
      const Guarded mean(model_mean + correction, average(expansion.sampled));
      const Guarded variance(expansion.model_variance() + average(q * q - model * model) -
                               correction * correction,
                             average(centred * centred));
      risk.mean = mean.value;
      risk.variance = variance.value;
      set_sampling_error(risk, q - model, q * q - model * model);

      const double a = sign * mean.by_corrected;
      const double b = beta * variance.by_corrected;
      const Vector by_model = -(a + 2 * b * (model - correction)) / (1. * n);
      const double by_model_mean = a - 2 * b * correction;
      risk.by_sampled = (a + 2 * b * (q - correction) + sign * mean.by_plain +
                         2 * beta * variance.by_plain * centred) /
                        (1. * n);
      risk.by_slopes = -by_model;
      risk.by_q = by_model_mean + by_model.sum();
      risk.by_linear_variance = b;
      risk.by_hessian =
        outer_products(expansion.coordinates, by_model / 2.) + b * expansion.hessian;
      risk.by_hessian.diagonal().array() += by_model_mean / 2;
      set_condition_weights(risk, expansion.conditions, by_model_mean, b);
      add_condition_weights(risk, expansion.conditions, by_model, by_model);
    }

    /// Sets the risk to the least over t of t + E[(x - t)₊] / (1 - level), with the positive part
    /// smoothed. Returns its derivative in each sample.
    Vector set_tail_risk(Risk &risk, const double sign, const ObjectiveSettings &settings,
                         const Vector &sampled)
    {
      const Vector x = sign * (sampled - average(sampled));
      const double width = std::max(settings.cvar_smoothing * std::sqrt(average(x * x)), 1e-150);
      const double share = 1 / ((1 - settings.cvar_level) * count(x));
      const auto in_tail = [&](const double t)
      { return Vector(0.5 + 0.5 * std::tanh((x - t) / (2 * width))); };
      double low = x.min() - 40 * width;
      double high = x.max() + 40 * width;
      for (int i = 0; i < 100; ++i)
        (share * in_tail((low + high) / 2).sum() > 1 ? low : high) = (low + high) / 2;

      const Vector z = (x - low) / width;
      const Vector excess = (z + std::abs(z)) / 2. + std::log(1. + std::exp(-std::abs(z)));
      risk.value = sign * average(sampled) + low + share * width * excess.sum();
      // The width follows the samples' deviation, so it has a derivative too.
      const double by_width = share * total(excess - z * in_tail(low));
      return sign * (share * in_tail(low) +
                     by_width * std::pow(settings.cvar_smoothing, 2) / (width * count(x)) * x);
    }

    /// Each sample counts with both signs. Otherwise the few in the tail would have a mean, which
    /// the optimizer would exploit by scattering more.
    void set_tail_risk_of_model(Risk &risk, const double sign, const ObjectiveSettings &settings,
                                const Expansion &expansion)
    {
      const int n = expansion.slopes.columns();
      const std::slice drawn(0, n, 1);
      const std::slice mirrored(n, n, 1);
      Vector model(total(as_vector(expansion.lagged_eigenvalues)) / 2, 2 * std::size_t(n));
      for (int m = 0; m < n; ++m)
      {
        model[m] += expansion.quadratic_model(m);
        model[n + m] =
          model[m] + 2 * (expansion.slopes(0, m) - expansion.conditions.linear_change(m));
      }
      const Vector by_model = set_tail_risk(risk, sign, settings, model);
      risk.by_q = by_model.sum();
      risk.by_slopes = by_model[mirrored] - by_model[drawn];
      risk.by_linear_variance = 0;
      risk.by_hessian =
        outer_products(expansion.coordinates, (by_model[drawn] + by_model[mirrored]) / 2.);
      set_condition_weights(risk, expansion.conditions, 0, 0);
      add_condition_weights(risk, expansion.conditions, -risk.by_slopes,
                            by_model[drawn] + by_model[mirrored]);
    }
  } // namespace

  Risk compute_risk(const ObjectiveSettings &settings, const double sign,
                    const Expansion &expansion)
  {
    const double beta = settings.variance_weight;
    const Eigenpairs<double> pairs = eigenpairs(expansion.hessian);
    const int n = std::min(settings.eigenvalues, count(pairs.values));
    Risk risk;
    set_condition_weights(risk, expansion.conditions, 0, 0);
    risk.eigenvalues = pairs.values[std::slice(0, n, 1)];
    if (settings.approximation == Approximation::sample_average)
      set_sample_moments(risk, sign, beta, expansion.sampled);
    else if (settings.approximation == Approximation::control_variate)
      set_corrected_moments(risk, sign, beta, expansion);
    else
      set_taylor_moments(risk, sign, beta, expansion, pairs.vectors.slice(0, n));
    risk.value = sign * risk.mean + beta * risk.variance;
    if (settings.cvar && settings.uses_samples())
      risk.by_sampled = set_tail_risk(risk, sign, settings, expansion.sampled);
    else if (settings.cvar)
      set_tail_risk_of_model(risk, sign, settings, expansion);
    if (settings.uses_samples())
      add_condition_weights(risk, expansion.conditions, risk.by_sampled, risk.by_sampled);
    return risk;
  }

  Combination combine_waves(const ObjectiveSettings &settings, const double sign,
                            const Vector &terms, const Vector &weights, const Vector &bare_q)
  {
    AssertDimension(terms.size(), weights.size());
    AssertDimension(terms.size(), bare_q.size());
    if (!settings.worst_wave)
      return {total(weights * terms), weights};
    // Terms that fall towards zero take a p-norm, which is as sharp at any scale. Gains, which are
    // negative, take the logarithm of a sum of exponentials. The sum of the bare values restores
    // the units of Q.
    const double p = settings.sharpness;
    const double scale = bare_q.sum();
    // A weight makes a wave look worse: its Q larger, or its gain smaller.
    const Vector emphasis = (sign > 0 ? weights : Vector(1. / weights)) / bare_q;
    const Vector ratios = emphasis * terms;
    Vector logarithms(-HUGE_VAL, ratios.size());
    for (int w = 0; w < count(ratios); ++w)
      if (weights[w] > 0)
        logarithms[w] = sign > 0 ? std::log(std::max(ratios[w], 1e-300)) : ratios[w];
    const Vector shares = std::exp(p * (logarithms - logarithms.max()));
    const double smooth = logarithms.max() + std::log(shares.sum()) / p;
    Combination worst{scale * (sign > 0 ? std::exp(smooth) : smooth), Vector(0., ratios.size())};
    for (int w = 0; w < count(ratios); ++w)
      if (shares[w] > 0)
        worst.factors[w] =
          shares[w] / shares.sum() *
          (sign > 0 ? worst.value / std::max(terms[w], 1e-300) : scale * emphasis[w]);
    return worst;
  }
} // namespace cloak
