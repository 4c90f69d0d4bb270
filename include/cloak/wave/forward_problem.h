#pragma once

#include <cloak/wave/incident_wave.h>
#include <cloak/wave/wave_system.h>

namespace cloak
{
  /// Q of some scattered fields, and the load of their adjoint problems.
  struct ObservedEnergy
  {
    Vector q;
    MultiVector adjoint_load;
  };

  /// One column for each source.
  struct ForwardSolution
  {
    /// In the system's rows.
    MultiVector scattered;
    /// As stacks.
    MultiVector total;
    ObservedEnergy observed;
    Vector cross_section;
  };

  /// The scattering of all sources of one frequency, which share its factorization.
  class ForwardProblem
  {
  public:
    ForwardProblem(WaveSystem &wave_system, std::vector<Source> all_sources);

    /// With the system's current material.
    ForwardSolution solve() const;

    /// Column j belongs to source j or, if one is given, all belong to that source.
    ObservedEnergy observe(const MultiVector &scattered, int source = -1) const;

    /// From now on observes each field plus an offset on the whole mesh, and adds to Q the constant
    /// with which these fields give `q`. Returns their observation.
    ObservedEnergy correct(const MultiVector &scattered, const MultiVector &offset,
                           const Vector &q);

    /// Returns what each constrained node must add for the field to solve its equation, as a load
    /// on the whole mesh. Collective on the group.
    MultiVector reactions(const ForwardSolution &solution) const;

    /// The power that the cloak, the walls and other fluids take up, over the incident intensity.
    Vector absorption(const ForwardSolution &solution) const;

    /// Returns the incident waves' interpolant on the whole mesh. The first call is collective on
    /// the group.
    const MultiVector &incident_at_nodes() const;

    WaveSystem &system;
    const std::vector<Source> sources;
    /// Their parts in the system's harmonic.
    const IncidentWaves waves;

  private:
    MultiVector incident_at(const std::vector<Point> &positions, int rows_per_point) const;
    MultiVector total_field(const MultiVector &scattered) const;
    MultiVector interpolate_incident() const;
    void observe_with(const MultiVector &offset);
    Vector absorbed_in_pml(const MultiVector &scattered) const;
    /// Returns this rank's share of k times the power that the operator's terms take from each
    /// field.
    Vector exterior_losses(const MultiVector &scattered, bool of_total_field) const;

    MultiVector incident_on_cloak;
    mutable std::optional<MultiVector> interpolant;
    MultiVector exterior_load;
    /// Where a wall constrains it, the scattered field is the solver's, which is zero there, plus
    /// this. Empty if none does.
    MultiVector wall_values;
    /// The total field's energy has linear and constant terms in the scattered one.
    MultiVector linear_term;
    Vector constant_term;
  };
} // namespace cloak
