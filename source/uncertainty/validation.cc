#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/uncertainty/condition_rule.h>
#include <cloak/uncertainty/trace_estimator.h>
#include <cloak/uncertainty/validation.h>
#include <cloak/wave/sample_solver.h>

namespace cloak
{
  namespace
  {
    /// One wave's Taylor models from a fresh double pass, and their terms at the samples.
    struct WaveModels
    {
      WaveModels(const double q, ConditionTerms conditions, const NoiseDerivatives &derivatives,
                 const RandomInput &prior, const TraceEstimator &trace, const Ranks &ranks,
                 const int n_samples)
      {
        const Matrix g = derivatives.gradient();
        auto [subspace, hessian] = trace.reduce(derivatives);
        expansion.q = q;
        expansion.conditions = std::move(conditions);
        expansion.linear_variance =
          ranks.agreed_sum(transposed_product(g, prior.apply_covariance(g)))(0, 0);
        expansion.hessian = std::move(hessian);
        functionals = side_by_side(g, subspace.dual);
        products = Matrix(functionals.columns(), n_samples);
      }

      Expansion expansion;
      /// The columns g and Z, and their products with each sample.
      Matrix functionals;
      Matrix products;
    };

    /// Gives every rank the expansion of a wave that one frequency set has sampled.
    Expansion shared_expansion(const WaveSet &waves, const WaveModels *models, const int width,
                               const int n_samples)
    {
      const bool own = models != nullptr;
      const Matrix products = waves.share(own ? waves.ranks.column_sharers.sum(models->products)
                                              : Matrix(width + 1, n_samples));
      const Vector scalars = waves.share(
        own ? Vector{models->expansion.q, models->expansion.linear_variance} : Vector(0., 2));
      const RandomConditions &conditions = waves.settings.conditions;
      const auto shared = [&](Vector ConditionTerms::*terms) {
        return waves.share(own ? models->expansion.conditions.*terms
                               : Vector(0., conditions.size()));
      };

      return {scalars[0],
              scalars[1],
              waves.share(own ? models->expansion.hessian : Matrix(width, width)),
              {},
              {},
              products.topRows(1),
              products.bottomRows(width),
              {shared(&ConditionTerms::slopes), shared(&ConditionTerms::curvatures),
               conditions.draw(Stream::validation, {0, n_samples})}};
    }

    /// Solves the samples that have these numbers, and adds them to this group's sums.
    void add_samples(Frequency &frequency, const CloakBasis &basis, const Matrix &samples,
                     const int first, ValidationSums &sums)
    {
      Frequency::FactorizedSamples factorized;
      const MultiVector at_mean = frequency.pressures();
      for (int source = 0; source < count(frequency.sources()); ++source)
      {
        const SampleSolutions solved =
          frequency.solve_samples(basis, samples, source, SampleOutput::fields, factorized);
        add_to_sums(sums, frequency.first_wave + source, first, solved.q, solved.scattered,
                    solved.pressures.colwise() + at_mean.col(source));
      }
    }

    void set_field_moments(WaveSet &waves, const Matrix &sums, const int n_samples,
                           Validation &validation)
    {
      MultiVector at_mean(sums.rows(), waves.n_waves());
      for (Frequency &frequency : waves.frequencies)
        at_mean.set_columns(frequency.first_wave, frequency.field());
      validation.field_mean = waves.share(std::move(at_mean));
      validation.field_deviation = Matrix(sums.rows(), waves.n_waves());
      for (int row = 0; row < sums.rows(); ++row)
        for (int wave = 0; wave < waves.n_waves(); ++wave)
        {
          const Complex shift =
            Complex(sums(row, 3 * wave), sums(row, 3 * wave + 1)) / (1. * n_samples);
          validation.field_mean(row, wave) += shift;
          validation.field_deviation(row, wave) = std::sqrt(
            std::max(0., sums(row, 3 * wave + 2) - n_samples * std::norm(shift)) / (n_samples - 1));
        }
    }

    /// Returns a row for each receiver and a column for each wave. A sample in which a part covers
    /// the receiver is left out.
    Matrix level_quantiles(const Matrix &squares, const int n_waves, const double share)
    {
      Matrix levels(squares.rows() / n_waves, n_waves);
      for (int row = 0; row < squares.rows(); ++row)
      {
        std::vector<double> sorted;
        std::copy_if(squares.row_data(row), squares.row_data(row + 1), std::back_inserter(sorted),
                     [](const double square) { return !std::isnan(square); });
        std::sort(sorted.begin(), sorted.end());
        levels(row % levels.rows(), row / levels.rows()) =
          sorted.empty() ? NAN : level_db(quantile_of(sorted, share));
      }
      return levels;
    }
  } // namespace

  void add_to_sums(ValidationSums &sums, const int wave, const int first, const Vector &q,
                   const MultiVector &changes, const MultiVector &pressures)
  {
    AssertDimension(changes.rows(), sums.fields.rows());
    Assert(first + count(q) <= sums.q.columns(),
           dealii::ExcMessage("The sums have no room for these samples."));
    std::copy(std::begin(q), std::end(q), sums.q.row_data(wave) + first);
    sums.fields.col(3 * wave) += changes.real().rowwise().sum();
    sums.fields.col(3 * wave + 1) += changes.imag().rowwise().sum();
    sums.fields.col(3 * wave + 2) += changes.rowwise().squaredNorm();
    sums.squares.block(wave * pressures.rows(), first, pressures.rows(), count(q)) =
      pressures.cwiseAbs2();
  }

  void add_to_sums(ValidationSums &sums, const int first_wave, const int number,
                   const SolvedSample &sample, const MultiVector &at_mean)
  {
    const MultiVector changes = sample.fields - at_mean;
    for (int source = 0; source < count(sample.q); ++source)
      add_to_sums(sums, first_wave + source, number, {sample.q[source]}, changes.slice(source, 1),
                  sample.pressures.slice(source, 1));
  }

  std::unique_ptr<NoiseDerivatives> best_derivatives(WaveSet &waves, const RandomInput &noise,
                                                     Sampler *sampler, const int frequency,
                                                     const int source)
  {
    if (auto own = sampler != nullptr ? sampler->derivatives(frequency, source) : nullptr)
      return own;
    return material_derivatives(noise, waves.frequencies[frequency], source);
  }

  std::optional<Validation> validate(WaveSet &waves, const RandomInput &prior,
                                     const ObjectiveSettings &objective,
                                     const ValidationSettings &settings,
                                     const ValidationListener &proceed,
                                     const std::optional<ValidationSums> &earlier, Sampler *sampler)
  {
    WaveSet &sampled = sampler != nullptr ? sampler->waves() : waves;
    const PhaseTimer timer(Phase::kernels);
    sampled.vary();
    const Ranks &ranks = waves.ranks;
    const int n = settings.samples;
    const TraceEstimator trace(prior, ranks, objective.eigenvalues + objective.oversampling);
    // This group's part of the sums.
    ValidationSums own{
      Matrix(waves.n_waves(), n), Vector(0., waves.n_waves()),
      Matrix(sampled.discretization.layout()->rows(), 3 * waves.n_waves()),
      Matrix(waves.n_waves() * waves.frequencies[0].system().physics.receivers->size(), n)};
    const Vector done_before = earlier ? earlier->done : own.done;
    if (earlier && ranks.across_groups.is_root())
    {
      own = {own.q, earlier->done, earlier->fields, own.squares};
      const int n_saved = std::min(n, earlier->q.columns());
      own.q.set_columns(0, earlier->q.slice(0, n_saved));
      if (own.squares.rows() > 0)
        own.squares.set_columns(0, earlier->squares.slice(0, n_saved));
    }
    const auto all_sums = [&]
    {
      // The harmonic sharers have the same sums, so only the first counts.
      const double share = ranks.harmonic_sharers.is_root() ? 1 : 0;
      return ValidationSums{ranks.across_groups.sum(Matrix(share * own.q)),
                            ranks.across_groups.sum(Vector(share * own.done)),
                            ranks.across_groups.sum(Matrix(share * own.fields)),
                            ranks.across_groups.sum(Matrix(share * own.squares))};
    };

    std::vector<Expansion> expansions;
    // All frequency sets are equally large, and in each turn they cover the next frequencies.
    for (int turn = 0; turn < count(waves.frequencies); ++turn)
    {
      Frequency &frequency = waves.frequencies[turn];
      std::deque<WaveModels> models;
      for (int source = 0; source < waves.n_sources(); ++source)
      {
        Frequency &at_mean = sampled.frequencies[turn];
        const ConditionRule rule(at_mean, source, Approximation::quadratic, false);
        models.emplace_back(at_mean.q()[source], rule.terms(),
                            *best_derivatives(waves, prior, sampler, turn, source), prior, trace,
                            ranks, n);
      }
      // A sampler's samples are slow, and a stop must not wait for many.
      const int width = sampler != nullptr ? 4 : samples_at_once(frequency.system());
      for (const Range &round : Range{0, n}.pieces(width * ranks.column_sharers.size()))
      {
        if (!proceed((turn + 1. * round.first / n) / count(waves.frequencies), all_sums))
          return {};
        Range part = ranks.column_sharers.share(round.size);
        part.first += round.first;
        const Matrix samples = prior.samples(Stream::validation, part);
        for (WaveModels &wave : models)
          wave.products.set_columns(part.first,
                                    ranks.group.sum(transposed_product(wave.functionals, samples)));
        const int known = std::clamp(
          static_cast<int>(done_before[frequency.first_wave]) - part.first, 0, part.size);
        const Matrix fresh = samples.slice(known, part.size - known);
        if (known < part.size && sampler != nullptr)
          sampler->add_samples(turn, fresh, part.first + known, own);
        else if (known < part.size)
          add_samples(frequency, prior.basis(), fresh, part.first + known, own);
        own.done[std::slice(frequency.first_wave, waves.n_sources(), 1)] +=
          Vector(1. * part.size - known, waves.n_sources());
      }
      for (int set = 0; set < ranks.n_frequency_sets; ++set)
        for (const WaveModels &wave : models)
          expansions.push_back(
            shared_expansion(waves, set == ranks.frequency_set ? &wave : nullptr, trace.size(), n));
    }
    proceed(1, all_sums);

    const ValidationSums sums = all_sums();
    Validation validation;
    for (int wave = 0; wave < waves.n_waves(); ++wave)
    {
      expansions[wave].sampled = Vector(sums.q.row_data(wave), n);
      validation.waves.emplace_back(expansions[wave], objective, waves.sign, settings.threshold);
    }
    set_field_moments(sampled, sums.fields, n, validation);
    validation.low_levels = level_quantiles(sums.squares, waves.n_waves(), 0.05);
    validation.high_levels = level_quantiles(sums.squares, waves.n_waves(), 0.95);
    return validation;
  }
} // namespace cloak
