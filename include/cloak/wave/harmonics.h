#pragma once

#include <cloak/wave/incident_wave.h>

// With axial symmetry a field is Σ uₙ(x, r) √εₙ cos n(θ - φ), where ε₀ = 1, the others are 2, and φ
// is the azimuth of the source's direction. So the harmonics' energies simply add up. Without that
// symmetry there is only harmonic 0, which is the whole field.
namespace cloak
{
  /// Returns a direction's angle about the x axis, from y towards z.
  inline double azimuth_of(const Point &direction)
  {
    return std::atan2(direction[2], direction[1]);
  }

  /// Returns the factor of uₙ in the half-plane at an azimuth.
  inline double harmonic_factor(const int n, const Source &source, const double azimuth)
  {
    return n == 0 ? 1 : std::sqrt(2.) * std::cos(n * (azimuth - azimuth_of(source.direction)));
  }

  /// Returns how many harmonics are solved for a source, or for the source that needs most.
  int count_harmonics(const Source &source, double k, const MediumSettings &medium);
  int count_harmonics(const std::vector<Source> &sources, double k, const MediumSettings &medium);

  /// Returns one harmonic's scattered power over the larger of the wave's and the bare obstacle's.
  inline double harmonic_share(const double part, const double power, const double bare_power)
  {
    return part / std::max({power, bare_power, 1e-300});
  }

  /// Returns harmonic n of each source's wave. If a medium is given, harmonics beyond a source's
  /// own count are zero, so that no wave's result depends on which others there are.
  IncidentWaves make_harmonics(const std::vector<Source> &sources, const Complex &k,
                               const Domain &domain, int n, const MediumSettings *medium = nullptr);

  /// Returns the waves with which Green's formula gives the far field in these directions, but for
  /// far_field_factor() and the factor cos nθ.
  IncidentWaves far_harmonics(const std::vector<Point> &directions, const Complex &k,
                              const Domain &domain, int n);
  inline Complex far_field_factor(const Complex &k, const Domain &domain)
  {
    return domain.space_dimension() == 2 ? std::polar(1., pi / 4) / std::sqrt(8 * pi * k)
                                         : 1 / (4 * pi);
  }

  /// Returns the wave with which Green's formula gives uₙ at a position in the mesh's plane.
  std::shared_ptr<const IncidentWave> green_harmonic(const Point &position, const Complex &k,
                                                     const Domain &domain, int n);
} // namespace cloak
