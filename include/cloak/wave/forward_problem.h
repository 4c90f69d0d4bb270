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
    /// As stacks.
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

    /// From now on observes each field plus an offset on the whole mesh, and adds to Q the constant
    /// with which these fields give `q`. Returns their observation.
    Observation correct(const Block &scattered, const Block &offset, const Vector &q);

    /// What the walls' nodes must add for a field to solve its equation: zero but where they are
    /// constrained, and empty if none is.
    Block reaction(const ForwardSolution &solution) const;

    /// The field at each point of the walls.
    Block on_walls(const Block &scattered) const;

    WaveSystem &system;
    const IncidentWaves waves;

  private:
    Block incident_at(const std::vector<Point> &positions, int stack_size) const;
    Block total_field(const Block &scattered) const;
    Block incident_at_nodes() const;
    void observe_with(const Block &offset);
    Vector absorbed_in_pml(const Block &scattered) const;

    Block incident_on_cloak;
    Block wall_load;
    /// Where a wall constrains it, the scattered field is the solver's, which is zero there, plus
    /// this. Empty if none does.
    Block wall_values;
    /// The total field's energy has linear and constant terms in the scattered one.
    Block linear_term;
    Vector constant_term;
  };
} // namespace cloak
