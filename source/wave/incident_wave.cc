#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/wave/incident_wave.h>

namespace cloak
{
  IncidentWave::IncidentWave(const Source &origin, const double k, const Domain &domain)
    : source(origin), wavenumber(k), dimension(domain.dimension)
  {
    if (source.position)
      amplitude = 1 / std::abs(radial(norm(domain.observed.centre() - *source.position)));
  }

  Complex IncidentWave::radial(const double distance) const
  {
    const double phase = wavenumber * distance;
    return dimension == 2 ? Complex(j0(phase), y0(phase)) : std::polar(1 / distance, phase);
  }

  Complex IncidentWave::operator()(const Point &x) const
  {
    if (!source.position)
      return std::polar(1., wavenumber * dot(source.direction, x));
    // A node may lie on the source itself. Nothing there is used, but it must be finite.
    const double distance = norm(x - *source.position);
    return distance > 0 ? amplitude * radial(distance) : 0;
  }

  Complex IncidentWave::derivative(const Point &x, const Point &direction) const
  {
    if (!source.position)
      return Complex(0, wavenumber * dot(source.direction, direction)) * (*this)(x);
    const Point offset = x - *source.position;
    const double distance = norm(offset);
    const Complex slope =
      dimension == 2 ? -wavenumber * Complex(j1(wavenumber * distance), y1(wavenumber * distance))
                     : Complex(-1 / distance, wavenumber) * radial(distance);
    return amplitude * slope * dot(offset, direction) / distance;
  }

  std::vector<Source> place_sources(std::vector<Source> sources,
                                    const Discretization &discretization,
                                    const MediumSettings &medium)
  {
    const int dimension = discretization.domain.dimension;
    for (Source &source : sources)
    {
      if (!source.position)
        continue;
      const Point &position = *source.position;
      // The obstacle's surface subtends a full angle from inside it, and none from outside.
      double angle = 0;
      bool too_close = false;
      for (const ObstaclePoint &point : discretization.obstacle_points)
      {
        const Point offset = position - point.position;
        angle += point.weight * dot(offset, point.normal) / std::pow(norm(offset), dimension);
        too_close = too_close || std::pow(norm(offset), dimension - 1) < 4 * point.weight;
      }
      for (int c = 0; c < discretization.n_cloak_cells(); ++c)
        too_close = too_close || std::pow(norm(position - discretization.cell_centres[c]),
                                          dimension) < discretization.cell_measures[c];
      const Point inward = discretization.domain.observed.centre() - position;
      const std::string start =
        "Waves/Point sources: the source at " + point_text(position, dimension);
      if (discretization.group().any(too_close) || discretization.group().sum(angle) > pi ||
          norm(inward) == 0)
        throw InputError(start + " lies in the cloak or the obstacle, or within a cell of them. "
                                 "Move it out into the host.");
      if (medium.goal != Goal::hide &&
          norm(position - medium.target_centre) <= medium.target_radius)
        throw InputError(
          start + " lies in the target, where its energy would swamp all else. Move one of them.");
      source.direction = (1 / norm(inward)) * inward;
    }
    return sources;
  }
} // namespace cloak
