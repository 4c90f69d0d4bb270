#include <cloak/algebra/lapack.h>
#include <cloak/parallel/profile.h>
#include <cloak/uncertainty/trace_estimator.h>
#include <cloak/uncertainty/validation.h>
#include <cloak/wave/sample_solver.h>

namespace cloak
{
  namespace
  {
    /// Sums for the mean and deviation of a scattered field.
    class FieldMoments
    {
    public:
      FieldMoments(const WaveSystem &wave_system, Block at_mean)
        : system(wave_system), centre(std::move(at_mean)), sum(system.rows(), 1),
          squares(system.discretization.layout->rows(), 1)
      {
      }

      void add(Block fields)
      {
        // About the field at the mean, so that the variance is no small difference of large sums.
        for (int row = 0; row < fields.rows(); ++row)
          for (int j = 0; j < fields.columns(); ++j)
            sum(row, 0) += fields(row, j) -= centre(row, 0);
        const Block whole = system.extend(fields);
        for (int row = 0; row < whole.rows(); ++row)
          for (int j = 0; j < whole.columns(); ++j)
            squares(row, 0) += times(whole(row, j), std::conj(whole(row, j))).real();
      }

      void store(const Communicator &team, const int n_samples, const int wave,
                 Validation &validation) const
      {
        const Block shift = system.extend(team.sum(sum) *= 1. / n_samples);
        const Matrix all_squares = team.sum(squares);
        validation.field_mean.set_columns(wave, system.extend(centre) += shift);
        for (int row = 0; row < shift.rows(); ++row)
          validation.field_deviation(row, wave) =
            std::sqrt(std::max(0., all_squares(row, 0) - n_samples * std::norm(shift(row, 0))) /
                      (n_samples - 1));
      }

    private:
      const WaveSystem &system;
      Block centre;
      Block sum;
      Matrix squares;
    };

    /// One wave's Taylor models from a fresh double pass, and its samples as they come.
    struct WaveSampler
    {
      WaveSampler(Frequency &frequency, const int source, const MaternPrior &prior,
                  const TraceEstimator &trace, const Ranks &ranks, const int n_samples)
        : fields(frequency.system, frequency.solution().scattered.slice(source, 1))
      {
        const Discretization &space = prior.discretization;
        const IncrementalProblem hessian(frequency.system, frequency.linearization(source));
        const Matrix g = space.noise.basis.integrate(
          as_column(frequency.linearization(source).gradient(frequency.system.kappa())),
          space.weights);
        const Subspace subspace = trace.orthonormalize(trace.first_pass(hessian));
        expansion.q = frequency.solution().observed.q[source];
        expansion.linear_variance =
          ranks.agreed_sum(transposed_product(g, prior.apply_covariance(g)))(0, 0);
        expansion.hessian = trace.project(hessian, subspace).reduced;
        functionals = side_by_side(g, subspace.dual);
        records = Matrix(functionals.columns() + 1, n_samples);
      }

      Expansion expansion;
      /// g and Z.
      Matrix functionals;
      /// For each sample a column: their products with it, and then Q.
      Matrix records;
      FieldMoments fields;
    };

    /// Gives every rank the expansion of a wave that one team has sampled.
    Expansion shared_expansion(const WaveSet &waves, const WaveSampler *sampler, const int width,
                               const int n_samples)
    {
      const bool own = sampler != nullptr;
      const Matrix records =
        waves.share(own ? waves.ranks.team.sum(sampler->records) : Matrix(width + 2, n_samples));
      const Vector scalars = waves.share(
        own ? Vector{sampler->expansion.q, sampler->expansion.linear_variance} : Vector(0., 2));
      std::vector<int> coordinate_rows(width);
      std::iota(coordinate_rows.begin(), coordinate_rows.end(), 1);
      return {scalars[0],
              scalars[1],
              waves.share(own ? sampler->expansion.hessian : Matrix(width, width)),
              {},
              Vector(records.row(width + 1), n_samples),
              records.select_rows({0}),
              records.select_rows(coordinate_rows)};
    }
  } // namespace

  std::optional<Validation> validate(WaveSet &waves, const MaternPrior &prior,
                                     const ObjectiveSettings &objective,
                                     const ValidationSettings &settings,
                                     const std::function<bool(double)> &proceed)
  {
    const PhaseTimer timer(Phase::kernels);
    const Ranks &ranks = waves.ranks;
    const TraceEstimator trace(prior, ranks, objective.eigenvalues + objective.oversampling);
    const int n_rows = waves.discretization.layout->rows();
    Validation validation{{}, Block(n_rows, waves.n_waves()), Matrix(n_rows, waves.n_waves())};

    // Every team has as many frequencies, and in each turn they cover the next ones together.
    for (int turn = 0; turn < count(waves.frequencies); ++turn)
    {
      Frequency &frequency = waves.frequencies[turn];
      std::deque<WaveSampler> samplers;
      for (int source = 0; source < waves.n_sources(); ++source)
        samplers.emplace_back(frequency, source, prior, trace, ranks, settings.samples);

      for (const Range &round : Range{0, settings.samples}.pieces(
             sample_block_width(frequency.system) * ranks.team.size()))
      {
        if (!proceed((turn + 1. * round.first / settings.samples) / count(waves.frequencies)))
          return {};
        Range own = ranks.team.share(round.size);
        own.first += round.first;
        if (own.size == 0)
          continue;
        const Matrix samples = prior.samples(Stream::validation, own);
        const SampleSolver solver(frequency.forward, samples);
        for (int source = 0; source < waves.n_sources(); ++source)
        {
          WaveSampler &sampler = samplers[source];
          SampleSolutions solved = solver.solve(frequency.solution(), source, false);
          const Matrix products = ranks.group.sum(transposed_product(sampler.functionals, samples));
          for (int i = 0; i < products.rows(); ++i)
            std::copy_n(products.row(i), own.size, sampler.records.row(i) + own.first);
          std::copy_n(std::begin(solved.q), own.size,
                      sampler.records.row(products.rows()) + own.first);
          sampler.fields.add(std::move(solved.scattered));
        }
      }

      for (int source = 0; source < waves.n_sources(); ++source)
        samplers[source].fields.store(ranks.team, settings.samples, frequency.first_wave + source,
                                      validation);
      const int width = samplers[0].expansion.hessian.rows();
      for (int team = 0; team < ranks.n_teams; ++team)
        for (const WaveSampler &sampler : samplers)
          validation.waves.emplace_back(
            shared_expansion(waves, team == ranks.team_index ? &sampler : nullptr, width,
                             settings.samples),
            objective, waves.sign, settings.threshold);
    }
    validation.field_mean = waves.share(std::move(validation.field_mean));
    validation.field_deviation = waves.share(std::move(validation.field_deviation));
    return validation;
  }
} // namespace cloak
