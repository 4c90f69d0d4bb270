#pragma once

#include <cloak/wave/physics.h>

namespace cloak
{
  /// A solution in the empty host. Time goes as e^(-iωt).
  class IncidentWave
  {
  public:
    virtual ~IncidentWave() = default;
    virtual Complex value(const Point &x) const = 0;
    /// Returns the gradient's component along a direction.
    virtual Complex derivative(const Point &x, const Point &direction) const = 0;
  };

  using IncidentWaves = std::vector<std::shared_ptr<const IncidentWave>>;

  /// Returns a wave for each source: a plane wave of amplitude 1, or a point source's wave with
  /// amplitude 1 at its reference point. Each has its reflection in the ground added. Only in 2D
  /// may k be complex; a plane wave then has that amplitude at the reference point too.
  IncidentWaves make_incident_waves(const std::vector<Source> &sources, const Complex &k,
                                    const Domain &domain);

  /// Returns those waves' values, with a row for each position and a column for each source.
  MultiVector incident_values(const std::vector<Source> &sources, const Complex &k,
                              const Domain &domain, const std::vector<Point> &positions);

  /// Returns the Green function of the empty host and its ground, for a source at `position`.
  std::shared_ptr<const IncidentWave> green_function(const Point &position, const Complex &k,
                                                     const Domain &domain);

  /// Checks that each point source lies in the host, and sets its direction. Collective on the
  /// group.
  std::vector<Source> place_sources(std::vector<Source> sources, const Discretization &space,
                                    const Physics &physics);
} // namespace cloak
