#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/input/settings.h>

namespace cloak
{
  /// A plane wave of amplitude 1, or a point source's wave with amplitude 1 at the centre of the
  /// box. Time goes as e^(-iωt).
  class IncidentWave
  {
  public:
    IncidentWave(const Source &origin, double k, const Domain &domain);

    Complex operator()(const Point &x) const;
    Complex derivative(const Point &x, const Point &direction) const;

    /// A point source's wave over the Green function.
    Complex strength() const { return amplitude * (dimension == 2 ? Complex(0, -4) : 4 * pi); }

  private:
    Complex radial(double distance) const;

    Source source;
    double wavenumber;
    int dimension;
    double amplitude = 1;
  };

  /// Checks that each point source lies in the host, and gives it its direction.
  std::vector<Source> place_sources(std::vector<Source> sources,
                                    const Discretization &discretization,
                                    const MediumSettings &medium);
} // namespace cloak
