#include <cloak/wave/harmonics.h>
#include <cloak/wave/outer_field.h>

namespace cloak
{
  OuterField::OuterField(WaveSet &waves, const int n_waves) : width(n_waves)
  {
    const Discretization &space = waves.discretization;
    const MediumSettings &medium = waves.frequencies[0].system().physics.exterior;
    for (int first = 0; first < n_waves; first += waves.n_sources())
    {
      const double k =
        2 * pi * waves.settings.frequencies[first / waves.n_sources()] / medium.sound_speed;
      const int n_columns = std::min(waves.n_sources(), n_waves - first);
      for (int n = 0; n < count_harmonics(waves.settings.sources, k, medium); ++n)
      {
        const OutgoingWaves series(space.domain(), medium.damped(k), n);
        MultiVector coefficients(series.size(), n_columns);
        for (Frequency &frequency : waves.frequencies)
          for (Harmonic &harmonic : frequency.harmonics)
            if (frequency.first_wave == first && harmonic.system.harmonic == n &&
                waves.ranks.column_sharers.is_root())
              coefficients = series.coefficient_rows(space).read(
                harmonic.system.extend(harmonic.solution().scattered.slice(0, n_columns)),
                space.group());
        for (int j = 0; j < n_columns; ++j)
          coefficients.col(j) *= harmonic_factor(n, waves.settings.sources[j], 0);
        parts.push_back({series, first, waves.ranks.across_groups.sum(std::move(coefficients))});
      }
    }
  }

  MultiVector OuterField::at(const std::vector<Point> &points) const
  {
    MultiVector values(count(points), width);
    for (const Part &part : parts)
      values.middleCols(part.first_wave, part.coefficients.columns()) +=
        part.series.evaluate(part.coefficients, points);
    return values;
  }
} // namespace cloak
