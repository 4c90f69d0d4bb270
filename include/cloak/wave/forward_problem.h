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
    /// The sources are those of the system's Exterior or, from `first` on, some of them.
    ForwardProblem(WaveSystem &wave_system, std::vector<Source> all_sources, int first = 0);

    /// Solves with the system's current material.
    ForwardSolution solve() const;

    /// Returns Q and the adjoint's load for fields in the system's rows. Column j belongs to source
    /// j or, if `source` is given, all columns belong to that one.
    ObservedEnergy observe(const MultiVector &scattered, int source = -1) const;

    /// From now on observes each field plus an offset on the whole mesh, and its dense rows'
    /// readings plus one of their own. Adds to Q the constant with which these fields give `q`, and
    /// returns their observation.
    ObservedEnergy correct(const MultiVector &scattered, const MultiVector &at_nodes,
                           const MultiVector &in_readings, const Vector &q);

    /// Returns this harmonic's part of each source's scattered pressure, with a row for each
    /// receiver. The fields are on the whole mesh, and belong to the sources as in observe().
    MultiVector at_receivers(const MultiVector &whole_fields, int source = -1) const;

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
    /// Observes the fields plus these offsets and, if the goal asks for it, the incident waves.
    void observe_with(MultiVector at_nodes, MultiVector in_readings);
    Vector absorbed_in_pml(const MultiVector &scattered) const;
    /// Returns this rank's share of k times the power that the operator's terms take from each
    /// field.
    Vector exterior_losses(const MultiVector &scattered, bool of_total_field) const;

    int first_source;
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
