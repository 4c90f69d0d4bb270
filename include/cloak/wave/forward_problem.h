#pragma once

#include <cloak/wave/incident_wave.h>
#include <cloak/wave/wave_system.h>

namespace cloak
{
  /// Q of some scattered fields, and the load of their adjoint problems.
  struct Observation
  {
    Vector q;
    Block adjoint_load;
  };

  /// One column for each source.
  struct ForwardSolution
  {
    /// In the system's rows.
    Block scattered;
    /// At the cloak's points.
    Block total;
    Observation observed;
    Vector cross_section;
  };

  /// The scattering of all sources of one frequency, which share its factorization.
  class ForwardProblem
  {
  public:
    ForwardProblem(WaveSystem &wave_system, const std::vector<Source> &sources);

    /// With the system's current material.
    ForwardSolution solve() const;

    /// Column j belongs to source j or, if one is given, all belong to that source.
    Observation observe(const Block &scattered, int source = -1) const;

    /// The incident waves at the given positions.
    Block incident_at(const std::vector<Point> &positions) const;

    /// The load (κ - k²) f in the system's rows, for f at the cloak's points.
    Block contrast_load(Block at_points) const;

    WaveSystem &system;
    std::vector<IncidentWave> waves;

  private:
    Block incident_on_cloak;
    Block obstacle_load;
    /// On a sound-soft obstacle the scattered field is the solver's, which is zero there, plus
    /// this.
    Block obstacle_values;
    /// The total field's energy has linear and constant terms in the scattered one.
    Block linear_term;
    Vector constant_term;
  };
} // namespace cloak
