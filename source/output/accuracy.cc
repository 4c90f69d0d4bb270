#include <cloak/base/numbers.h>
#include <cloak/output/accuracy.h>
#include <cloak/output/subject.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    /// Collects the worst error of each figure.
    class WorstErrors
    {
    public:
      /// The tolerance is twice what the default resolution aims at.
      explicit WorstErrors(const Results &results)
        : tolerance(results.mesh_dimension == 2 ? 0.02 : 0.04)
      {
      }

      /// Adds a power or an energy, of which the design leaves `size` and which is `usual` without
      /// it. What is left after a cancellation is the square of a small difference, so its relative
      /// error is larger by the ratio of the amplitudes. More than a tenth is never allowed.
      void add_power(const std::string &figure, const std::string &wave, const double value,
                     const double richer, const double size, const double usual)
      {
        const double share =
          size > 0 ? std::min(0.1, tolerance * std::sqrt(std::max(1., usual / size))) : 0;
        add({figure, wave, value, richer, share * size});
      }

      /// Small losses matter only beside the scattering.
      void add_absorption(const std::string &wave, const double value, const double richer,
                          const double cross_section)
      {
        if (value != 0 || richer != 0)
          add({"absorption", wave, value, richer,
               tolerance * std::max(std::abs(richer), 0.01 * cross_section)});
      }

      /// An echo in a null of the pattern is set against the mean over all directions.
      void add_echo(const std::string &wave, const Complex &value, const Complex &richer,
                    const double cross_section, const int dimension)
      {
        const double mean = cross_section / (dimension == 2 ? 2 * pi : 4 * pi);
        add_power("echo's power", wave, std::norm(value), std::norm(richer),
                  std::max(std::norm(richer), 0.01 * mean), 4 * std::max(std::norm(richer), mean));
      }

      void add(const FigureError &error)
      {
        const auto same =
          std::find_if(errors.begin(), errors.end(),
                       [&](const FigureError &other) { return other.figure == error.figure; });
        if (same == errors.end())
          errors.push_back(error);
        else if (error.excess() > same->excess())
          *same = error;
      }

      std::vector<FigureError> sorted()
      {
        std::stable_sort(errors.begin(), errors.end(),
                         [](const FigureError &a, const FigureError &b)
                         { return a.excess() > b.excess(); });
        return errors;
      }

    private:
      double tolerance;
      std::vector<FigureError> errors;
    };
  } // namespace

  std::vector<FigureError> figure_errors(const ErrorEstimate &estimate, const Results &results)
  {
    using F = WaveFigure;
    // Only the mean counts in a band, however deep the notch at one of its frequencies.
    const auto band_mean = [&](const int wave, const F::Column figure)
    {
      const WaveSettings &waves = results.waves;
      const int n = count(waves.sources);
      if (!waves.band)
        return 0.;
      return total(
        waves.band->shares(waves.frequencies) *
        Vector(column(estimate.richer, figure)[std::slice(wave % n, waves.frequencies.size(), n)]));
    };
    WorstErrors worst(results);
    for (int w = 0; w < estimate.richer.rows(); ++w)
    {
      const double *ours = estimate.ours.row_data(w);
      const double *richer = estimate.richer.row_data(w);
      const WaveMoments &wave = results.design.waves[w];
      const std::string name = wave_name(results, w);

      // Under the noise a design is judged by its mean, beside which Q itself may be negligible.
      const double size = std::max({ours[F::q], richer[F::q], wave.mean, band_mean(w, F::q)});
      const double bare = results.bare_q[w];
      worst.add_power("Q", name, ours[F::q], richer[F::q], size, bare);
      const double power = std::max(ours[F::cross_section], richer[F::cross_section]);
      const double mean_power = results.goal->stands_for_cross_section() && bare > 0
                                  ? size / bare * results.bare_cross_section[w]
                                  : 0;
      worst.add_power("cross-section", name, ours[F::cross_section], richer[F::cross_section],
                      std::max(power, mean_power), results.bare_cross_section[w]);
      worst.add_absorption(name, ours[F::absorption], richer[F::absorption],
                           std::max(power, results.bare_cross_section[w]));
      if (results.subject->is_judged_by_echo())
        worst.add_echo(name, {ours[F::echo_real], ours[F::echo_imaginary]},
                       {richer[F::echo_real], richer[F::echo_imaginary]}, power, results.dimension);
      if (const double square = std::max(
            {ours[F::at_receivers], richer[F::at_receivers], band_mean(w, F::at_receivers)});
          square > 0 && !results.goal->observes_receivers())
        worst.add_power("mean square at the receivers", name, ours[F::at_receivers],
                        richer[F::at_receivers], square, 4 * std::max(square, 1.));
      if (!(ours[F::variance] > 0))
        continue;

      const double mean_change =
        richer[F::q] + richer[F::mean_shift] - ours[F::q] - ours[F::mean_shift];
      worst.add_power("mean", name, wave.mean, wave.mean + mean_change, size, bare);
      // A tenth in the standard deviation is the least that anyone would act on.
      const double variance = wave.variance * richer[F::variance] / ours[F::variance];
      worst.add(
        {"variance", name, wave.variance, variance, 0.2 * std::max(wave.variance, variance)});
    }
    return worst.sorted();
  }

  std::vector<FigureError> sweep_errors(const std::vector<SweepPoint> &ours,
                                        const std::vector<SweepPoint> &richer,
                                        const Results &results)
  {
    AssertDimension(ours.size(), richer.size());
    WorstErrors worst(results);
    // A design's sweep only shows a trend, but a body's is the result.
    const double margin = results.subject->is_judged_by_echo() ? 1 : 4;
    for (int i = 0; i < count(ours); ++i)
    {
      const SweepPoint &row = ours[i];
      const SweepPoint &better = richer[i];
      const std::string name = "the sweep's frequency " + frequency_text(results, row.frequency);
      const double power = std::max(row.cross_section, better.cross_section);
      // A sweep is drawn in decibels against the bare value, where its deepest notches say little.
      if (results.goal->stands_for_cross_section())
        worst.add_power("cross-section", name, row.cross_section, better.cross_section,
                        std::max(power, 0.01 * row.bare_cross_section),
                        margin * row.bare_cross_section);
      else
        worst.add_power("Q", name, row.q, better.q, std::max({row.q, better.q, 0.01 * row.bare_q}),
                        4 * std::max(row.q, row.bare_q));
      worst.add_absorption(name, row.absorption, better.absorption,
                           std::max(power, row.bare_cross_section));
      if (results.subject->is_judged_by_echo())
        worst.add_echo(name, row.echo, better.echo, power, results.dimension);
    }
    return worst.sorted();
  }

  CycleRecord record_cycle(const Results &results, const RunPosition &position, const double cells,
                           const ErrorEstimate &estimate, const double solves, const double seconds)
  {
    const double q = results.weighted(&WaveMoments::q);
    double order = NAN;
    if (!results.cycles.empty())
      order = results.mesh_dimension * std::log(results.estimated_error() / estimate.error) /
              std::log(results.state_unknowns /
                       results.cycles.back().values[CycleRecord::state_unknowns]);
    CycleRecord record{
      {1. * position.cycle, cells, results.state_unknowns, results.design_unknowns,
       results.noise_unknowns, results.design.objective, q, results.weighted(&WaveMoments::mean),
       results.weighted(&WaveMoments::variance), estimate.error, q + estimate.difference, order,
       1. * position.iteration, solves, seconds, results.peak_memory_mb},
      results.design.waves[0].eigenvalues};
    for (int i = 0; CycleRecord::first_eigenvalue + i < count(record.values); ++i)
      record.values[CycleRecord::first_eigenvalue + i] =
        i < count(record.eigenvalues) ? record.eigenvalues[i] : NAN;
    if (estimate.ours.rows() == 0)
      return record;
    const Vector weights = as_vector(results.waves.weights);
    const auto mean = [&](const Vector &by_wave)
    { return total(weights * by_wave) / total(weights); };
    const Vector real = column(estimate.ours, WaveFigure::echo_real);
    const Vector imaginary = column(estimate.ours, WaveFigure::echo_imaginary);
    if (results.subject->is_judged_by_echo())
      record.echo_power = mean(real * real + imaginary * imaginary);
    if (!results.receivers->empty())
      record.at_receivers = mean(column(estimate.ours, WaveFigure::at_receivers));
    return record;
  }
} // namespace cloak
