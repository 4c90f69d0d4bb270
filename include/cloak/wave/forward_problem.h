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

  /// The fields of one harmonic, with a column or an entry for each source.
  struct ForwardSolution
  {
    /// The scattered field u has the system's rows.
    MultiVector scattered;
    /// The total field w is held as point values on the cloak; see CloakBasis.
    MultiVector total;
    ObservedEnergy observed;
    Vector cross_section;
  };

  /// The scattering of all sources of one frequency and harmonic, which share its factorization.
  /// The constructor and the public functions are collective on the group.
  class ForwardProblem
  {
  public:
    ForwardProblem(WaveSystem &wave_system, std::vector<Source> all_sources);

    /// Solves with the system's current material.
    ForwardSolution solve() const;

    /// Returns Q and the adjoint's load for fields in the system's rows. Column j belongs to source
    /// j or, if `source` is given, all columns belong to that one.
    ObservedEnergy observe(const MultiVector &scattered, int source = -1) const;

    /// From now on observes each field plus an offset on the whole mesh, and adds to Q the constant
    /// with which these fields give `q`. Returns their observation.
    ObservedEnergy correct(const MultiVector &scattered, const MultiVector &offset,
                           const Vector &q);

    /// Returns what each constrained node must add for the field to solve its equation, as a load
    /// on the whole mesh.
    MultiVector reactions(const ForwardSolution &solution) const;

    /// Returns the power that the cloak, walls and other fluids absorb, over the incident
    /// intensity.
    Vector absorption(const ForwardSolution &solution) const;

    /// Returns the incident waves' interpolant on the whole mesh. Only the first call communicates.
    const MultiVector &incident_at_nodes() const;

    WaveSystem &system;
    const std::vector<Source> sources;
    /// These are the sources' incident waves in the system's harmonic.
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
