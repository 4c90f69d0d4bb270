#include <cloak/base/rational_interpolation.h>
#include <cloak/wave/sweep_interpolation.h>

#include <set>
#include <utility>

namespace cloak
{
  namespace
  {
    constexpr std::array<double SweepPoint::*, 5> real_members{
      &SweepPoint::cross_section, &SweepPoint::bare_cross_section, &SweepPoint::q,
      &SweepPoint::bare_q, &SweepPoint::absorption};
    constexpr std::array<Complex SweepPoint::*, 2> echo_members{&SweepPoint::echo,
                                                                &SweepPoint::bare_echo};
    constexpr std::array<ComplexVector SweepPoint::*, 2> pressure_members{
      &SweepPoint::pressures, &SweepPoint::bare_pressures};

    constexpr int first_batch = 12;
  } // namespace

  SweepInterpolation::SweepInterpolation(Domain on_domain, MediumSettings medium,
                                         std::vector<Source> all_sources,
                                         std::vector<Point> receiver_positions,
                                         const double relative_error)
    : domain(std::move(on_domain)), host(std::move(medium)), sources(std::move(all_sources)),
      receivers(std::move(receiver_positions)), tolerance(relative_error)
  {
  }

  Complex SweepInterpolation::echo_phase(const double k, const int source) const
  {
    return std::polar(1., k * (path_to_centre(sources[source], domain) +
                               dot(sources[source].direction, domain.centre())));
  }

  Complex SweepInterpolation::receiver_phase(const double k, const int source,
                                             const int receiver) const
  {
    return std::polar(1., k * (path_to_centre(sources[source], domain) +
                               norm(receivers[receiver] - domain.centre())));
  }

  MultiVector SweepInterpolation::smooth_values(const std::vector<SweepPoint> &rows) const
  {
    const double k = 2 * pi * rows[0].frequency / host.sound_speed;
    ComplexVector values;
    for (int j = 0; j < count(rows); ++j)
    {
      for (const auto member : real_members)
        values.emplace_back(rows[j].*member);
      for (const auto member : echo_members)
        values.push_back(rows[j].*member / echo_phase(k, j));
      for (int i = 0; i < count(receivers); ++i)
        for (const auto member : pressure_members)
          values.push_back(((rows[j].*member)[i] - rows[j].free_pressures[i]) /
                           receiver_phase(k, j, i));
    }
    return Eigen::Map<const Eigen::RowVectorXcd>(values.data(), count(values));
  }

  std::vector<SweepPoint> SweepInterpolation::rows_from(const double frequency,
                                                        const MultiVector &values) const
  {
    const double k = 2 * pi * frequency / host.sound_speed;
    const MultiVector incident = incident_values(sources, host.damped(k), domain, receivers);
    const Complex *value = values.data();
    std::vector<SweepPoint> rows(sources.size());
    for (int j = 0; j < count(rows); ++j)
    {
      SweepPoint &row = rows[j];
      row.frequency = frequency;
      row.angle = solved.begin()->second.rows[j].angle;
      for (const auto member : real_members)
        row.*member = (value++)->real();
      for (const auto member : echo_members)
        row.*member = *value++ * echo_phase(k, j);
      for (int i = 0; i < count(receivers); ++i)
      {
        row.free_pressures.push_back(incident(i, j));
        const Complex phase = receiver_phase(k, j, i);
        for (const auto member : pressure_members)
          (row.*member).push_back(*value++ * phase + incident(i, j));
      }
    }
    return rows;
  }

  void SweepInterpolation::add(const std::vector<SweepPoint> &rows)
  {
    for (auto first = rows.begin(); first != rows.end(); first += count(sources))
    {
      Sample &sample = solved[first->frequency];
      is_confirmed = false;
      sample.rows.assign(first, first + count(sources));
      sample.values = smooth_values(sample.rows);
      // With real and imaginary parts apart, the denominator gets each pole's mirror image too,
      // which the squares in a power have.
      sample.probes = Matrix(1, 4 * count(first->probes));
      for (int i = 0; i < count(first->probes); ++i)
        sample.probes.middleCols(4 * i, 4) << first->probes[i].real(), first->probes[i].imag(),
          first->bare_probes[i].real(), first->bare_probes[i].imag();
    }
  }

  bool SweepInterpolation::agree(const std::vector<SweepPoint> &first,
                                 const std::vector<SweepPoint> &second) const
  {
    // A receiver that a wall covers is NaN in both, and differs by nothing.
    bool differs = false;
    const auto compare = [&](const Complex &a, const Complex &b, const double size)
    { differs = differs || std::abs(a - b) > tolerance * size; };
    for (int j = 0; j < count(first); ++j)
    {
      const SweepPoint &a = first[j];
      const SweepPoint &b = second[j];
      for (const auto member : real_members)
        compare(a.*member, b.*member, std::abs(a.*member));
      for (const auto member : echo_members)
        compare(a.*member, b.*member, std::abs(a.*member) / 2);
      for (const auto member : pressure_members)
        for (int i = 0; i < count(receivers); ++i)
        {
          const Complex pressure = (a.*member)[i];
          compare(pressure, (b.*member)[i],
                  std::min(std::abs(pressure) / 2, std::abs(pressure - a.free_pressures[i])) +
                    1e-9);
        }
    }
    return !differs;
  }

  /// The interpolation from some neighbouring samples.
  class SweepInterpolation::Window
  {
  public:
    /// Each probe is multiplied by its scale.
    Window(std::vector<const Sample *> neighbours, const Matrix &scales, const double focus)
      : samples(std::move(neighbours)), probes(count(samples), samples[0]->probes.columns())
    {
      std::vector<double> nodes(samples.size());
      for (int i = 0; i < count(samples); ++i)
      {
        probes.row(i) = samples[i]->probes.cwiseProduct(scales);
        nodes[i] = samples[i]->rows[0].frequency;
      }
      interpolation.emplace(std::move(nodes), probes, focus);
    }

    Matrix probes_at(const double frequency) const
    {
      return interpolation->weights_at(frequency).lazyProduct(probes);
    }

    MultiVector values_at(const double frequency) const
    {
      const Matrix weights = interpolation->weights_at(frequency);
      MultiVector values(1, samples[0]->values.columns());
      for (int i = 0; i < count(samples); ++i)
        values += weights(0, i) * samples[i]->values;
      return values;
    }

  private:
    std::vector<const Sample *> samples;
    Matrix probes;
    std::optional<RationalInterpolation> interpolation;
  };

  std::vector<double> SweepInterpolation::interpolate(const std::vector<double> &frequencies)
  {
    // Each window comes whole, without the sample below the gap, and without that above it.
    std::vector<std::array<Window, 3>> windows;
    const auto above = solved.upper_bound(frequencies[0]);
    const auto below = std::prev(above);
    const int place = static_cast<int>(std::distance(solved.begin(), above));
    for (const int size : {6, 9, 12, 16, 20, 25, 30})
    {
      if (size > count(solved))
        break;
      const auto first =
        std::next(above, std::clamp(place - size / 2, 0, count(solved) - size) - place);
      Matrix scales(1, first->second.probes.columns());
      for (auto sample = first; sample != std::next(first, size); ++sample)
        scales += sample->second.probes.cwiseAbs();
      scales = (scales.array() + 1e-9 * scales.maxCoeff() + 1e-100).inverse().matrix();
      const auto without = [&](const Sample *left_out)
      {
        std::vector<const Sample *> samples;
        for (auto sample = first; sample != std::next(first, size); ++sample)
          if (&sample->second != left_out)
            samples.push_back(&sample->second);
        return Window(std::move(samples), scales, frequencies[frequencies.size() / 2]);
      };
      windows.push_back({without(nullptr), without(&below->second), without(&above->second)});
    }

    std::vector<double> failed;
    for (const double frequency : frequencies)
    {
      // Windows that differ only in distant samples would agree even where both are wrong.
      const int poorer = frequency - below->first < above->first - frequency ? 1 : 2;
      std::multimap<double, const std::array<Window, 3> *> by_change;
      for (const std::array<Window, 3> &window : windows)
      {
        const Matrix probes = window[0].probes_at(frequency);
        if (const double change =
              (probes - window[poorer].probes_at(frequency)).norm() / (probes.norm() + 1e-300);
            change <= tolerance / 100)
          by_change.emplace(change, &window);
      }
      for (const auto &[change, window] : by_change)
        if (std::vector<SweepPoint> rows = rows_from(frequency, (*window)[0].values_at(frequency));
            agree(rows, rows_from(frequency, (*window)[poorer].values_at(frequency))))
        {
          interpolated[frequency] = std::move(rows);
          break;
        }
      if (interpolated.count(frequency) == 0)
        failed.push_back(frequency);
    }
    return failed;
  }

  std::vector<double> SweepInterpolation::next(std::vector<double> frequencies)
  {
    std::sort(frequencies.begin(), frequencies.end());
    frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
    const auto unknown_of = [&](const auto &list)
    {
      std::vector<double> unknown;
      std::copy_if(list.begin(), list.end(), std::back_inserter(unknown),
                   [&](const double f) { return solved.count(f) + interpolated.count(f) == 0; });
      return unknown;
    };
    const int n = count(frequencies);
    if (tolerance == 0 || n <= 2 * first_batch)
      return unknown_of(frequencies);

    // Uneven steps suit the ends, and keep a quick ripple from passing for a slow one.
    std::set<double> first{frequencies.front(), frequencies.back()};
    for (int i = 1; i < first_batch - 1 && count(solved) < first_batch; ++i)
      first.insert(frequencies[std::clamp<long>(
        std::lround((n - 1) * (1 - std::cos(pi * i / (first_batch - 1))) / 2), i, n - 1 - i)]);
    if (std::vector<double> batch = unknown_of(first); !batch.empty())
      return batch;

    std::map<double, std::vector<double>> gaps;
    for (const double frequency : unknown_of(frequencies))
      gaps[solved.upper_bound(frequency)->first].push_back(frequency);
    std::multimap<int, double, std::greater<>> by_failures;
    for (const auto &[end, within] : gaps)
      if (const std::vector<double> failed = interpolate(within); !failed.empty())
        by_failures.emplace(count(failed), failed[failed.size() / 2]);

    // A later frequency may have shown what an earlier interpolation missed.
    if (by_failures.empty() && !std::exchange(is_confirmed, true))
    {
      interpolated.clear();
      return next(frequencies);
    }

    // Each new frequency helps its neighbours too, so only the widest gaps get one.
    std::vector<double> batch;
    for (const auto &[failures, frequency] : by_failures)
      if (count(batch) < 4 * std::max(1, count(by_failures) / 12))
        batch.push_back(frequency);
    return batch;
  }

  std::vector<SweepPoint> SweepInterpolation::rows_at(const std::vector<double> &frequencies) const
  {
    std::vector<SweepPoint> rows;
    for (const double f : frequencies)
      if (solved.count(f) + interpolated.count(f) > 0)
      {
        const std::vector<SweepPoint> &known =
          solved.count(f) > 0 ? solved.at(f).rows : interpolated.at(f);
        rows.insert(rows.end(), known.begin(), known.end());
      }
    return rows;
  }

  std::vector<SweepPoint> SweepInterpolation::solved_rows() const
  {
    std::vector<SweepPoint> rows;
    for (const auto &[frequency, sample] : solved)
      rows.insert(rows.end(), sample.rows.begin(), sample.rows.end());
    return rows;
  }
} // namespace cloak
