#include <cloak/wave/harmonics.h>

// Boost's interpolator uses these without including them.
#include <limits>
#include <sstream>

#include <boost/math/interpolators/quintic_hermite.hpp>

namespace cloak
{
  namespace
  {
    using BesselTable = boost::math::interpolators::cardinal_quintic_hermite<std::vector<double>>;

    /// Jₙ from 0 to a limit, to ten digits. The function itself would take most of a far field's
    /// time.
    BesselTable tabulate_bessel(const int n, const double limit)
    {
      constexpr double step = 0.1;
      std::vector<double> values;
      std::vector<double> slopes;
      std::vector<double> curvatures;
      for (int i = 0; i < limit / step + 2; ++i)
      {
        const double x = i * step;
        values.push_back(jn(n, x));
        slopes.push_back((jn(n - 1, x) - jn(n + 1, x)) / 2);
        curvatures.push_back((jn(n - 2, x) - 2 * values.back() + jn(n + 2, x)) / 4);
      }
      return {std::move(values), std::move(slopes), std::move(curvatures), 0, step};
    }

    /// A multiple of Jₙ(kr sin α) e^(ikx cos α).
    class PlaneHarmonic : public IncidentWave
    {
    public:
      PlaneHarmonic(const Point &wave_vector, const Complex &factor, BesselTable table)
        : along(wave_vector[0]), across(wave_vector.tail<2>().norm()), amplitude(factor),
          bessel(std::move(table))
      {
      }

      Complex value(const Point &x) const override
      {
        return bessel(across * std::abs(x[1])) * phase(x);
      }

      Complex derivative(const Point &x, const Point &direction) const override
      {
        const double argument = across * std::abs(x[1]);
        return times({direction[1] == 0 ? 0 : direction[1] * across * bessel.prime(argument),
                      direction[0] == 0 ? 0 : direction[0] * along * bessel(argument)},
                     phase(x));
      }

    private:
      Complex phase(const Point &x) const { return times(amplitude, std::polar(1., along * x[0])); }

      double along;
      double across;
      Complex amplitude;
      BesselTable bessel;
    };

    /// The mean of a point source's wave times cos nθ over the circles about the axis. The source
    /// lies in the half-plane θ = 0.
    class MeanOverCircle : public IncidentWave
    {
    public:
      MeanOverCircle(const Point &position, const double k, const Domain &domain,
                     const int harmonic)
        : wave(green_function(position, k, domain)), source(position), wavenumber(k), n(harmonic)
      {
      }

      Complex value(const Point &x) const override
      {
        return mean(x, [&](const Point &turn) { return wave->value(turned(x, turn)); });
      }

      Complex derivative(const Point &x, const Point &direction) const override
      {
        return mean(x, [&](const Point &turn)
                    { return wave->derivative(turned(x, turn), turned(direction, turn)); });
      }

    private:
      static Point turned(const Point &x, const Point &turn)
      {
        return {x[0], x[1] * turn[0], x[1] * turn[1]};
      }

      template <typename Function>
      Complex mean(const Point &x, const Function &function) const
      {
        // The wave's harmonics end near k times the smaller circle's radius, but the closer the
        // circles are, the more slowly they die away. It is even in θ, so half a turn is enough.
        const double size = wavenumber * std::min(std::abs(x[1]), std::abs(source[1]));
        const double closeness = std::sqrt(std::abs(x[1] * source[1])) / norm(x - source);
        const int steps = 2 + static_cast<int>((n + std::max(1. * n, size) + 4 * std::cbrt(size) +
                                                std::min(10 * closeness, 1e4)) /
                                               2);
        Complex sum = 0;
        for (int i = 0; i < steps; ++i)
        {
          const double angle = pi * (i + 0.5) / steps;
          sum += std::cos(n * angle) * function(Point(std::cos(angle), std::sin(angle)));
        }
        return sum / (1. * steps);
      }

      std::shared_ptr<const IncidentWave> wave;
      Point source;
      double wavenumber;
      int n;
    };
  } // namespace

  int count_harmonics(const Source &source, const double k, const MediumSettings &medium)
  {
    const double x = k * medium.ring_radius * source.direction.tail<2>().norm();
    if (x == 0 || source.position)
      return 1;
    if (medium.harmonics)
      return *medium.harmonics;
    // No mesh could hold so many, which the plan for the memory will say.
    constexpr int most = 100000;
    if (x > most)
      return most;
    // Past x the incident harmonics fall off quickly. The last one that is kept is weak already, so
    // that its size tells of the rest. In a long wave harmonic 1, of size x, scatters as much as 0.
    constexpr double weak = 3e-3;
    int last = static_cast<int>(x) + 1;
    while (std::abs(jn(last, x)) > weak * std::min(1., x))
      ++last;
    return last + 1;
  }

  int count_harmonics(const std::vector<Source> &sources, const double k,
                      const MediumSettings &medium)
  {
    int most = 1;
    for (const Source &source : sources)
      most = std::max(most, count_harmonics(source, k, medium));
    return most;
  }

  IncidentWaves make_harmonics(const std::vector<Source> &sources, const Complex &k,
                               const Domain &domain, const int n, const MediumSettings *medium)
  {
    IncidentWaves waves = make_incident_waves(sources, k, domain);
    if (!domain.is_axial())
      return waves;
    const double wavenumber = k.real();
    // A round mesh reaches a little beyond its box.
    const BesselTable bessel = tabulate_bessel(
      n, 1.2 * wavenumber * std::max(domain.outer.upper[1], domain.pictured().upper[1]));
    const Complex amplitude = (n == 0 ? 1 : std::sqrt(2.)) * std::polar(1., n % 4 * pi / 2);
    for (int j = 0; j < count(sources); ++j)
      if (!sources[j].position || n > 0)
        waves[j] = std::make_shared<PlaneHarmonic>(
          wavenumber * sources[j].direction,
          medium != nullptr && n >= count_harmonics(sources[j], wavenumber, *medium) ? 0
                                                                                     : amplitude,
          bessel);
    return waves;
  }

  IncidentWaves far_harmonics(const std::vector<Point> &directions, const Complex &k,
                              const Domain &domain, const int n)
  {
    std::vector<Source> opposite(directions.size());
    for (int i = 0; i < count(directions); ++i)
      opposite[i].direction = -1 * directions[i];
    return make_harmonics(opposite, k, domain, n);
  }

  std::shared_ptr<const IncidentWave> green_harmonic(const Point &position, const Complex &k,
                                                     const Domain &domain, const int n)
  {
    return domain.is_axial() ? std::make_shared<MeanOverCircle>(position, k.real(), domain, n)
                             : green_function(position, k, domain);
  }
} // namespace cloak
