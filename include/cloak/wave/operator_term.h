#pragma once

#include <cloak/wave/incident_wave.h>

namespace cloak
{
  class ForwardProblem;
  struct ForwardSolution;

  /// The matrix `plain` + n² `around`, for any harmonic n. The second part is empty where only
  /// harmonic 0 is needed, or where the first holds it already.
  struct HarmonicMatrix
  {
    SparseMatrix at(int harmonic) const;
    MultiVector apply(int harmonic, const MultiVector &field) const;

    SparseMatrix plain;
    SparseMatrix around;
  };

  /// A monopole and a dipole at one place. Green's formula makes the scattered wave of many of
  /// them.
  struct Emitter
  {
    /// Returns what a receiver hears of it. By reciprocity, that follows from the receiver's own
    /// wave.
    Complex heard_by(const IncidentWave &receiver) const
    {
      return (monopole == 0. ? 0 : times(monopole, receiver.value(position))) +
             (dipole == 0. ? 0 : times(dipole, receiver.derivative(position, axis)));
    }

    Point position;
    Complex monopole = 0;
    Complex dipole = 0;
    Point axis = {};
  };

  /// Receives an emitter, and its strength for each source.
  using EmitterVisitor = std::function<void(const Emitter &, const Complex *strengths)>;

  /// A part of the Helmholtz operator that does not depend on the design, on one mesh at one
  /// wavenumber. Matrices and loads have the rows of the whole mesh, and each rank adds what its
  /// own cells give.
  class OperatorTerm
  {
  public:
    virtual ~OperatorTerm() = default;

    virtual void add_matrix(HarmonicPart /*part*/, SparseMatrix & /*matrix*/) const {}
    /// Returns the term's own unknowns in one harmonic, if it has such. At most one term may.
    /// Collective on the group.
    virtual std::optional<Border> border(int /*harmonic*/) const { return {}; }
    /// Marks the rows in which the total field is zero.
    virtual void constrain(std::vector<bool> & /*is_fixed*/) const {}
    /// Adds the load with which the incident waves drive the scattered ones, in a column for each
    /// source.
    virtual void add_load(const ForwardProblem & /*forward*/, MultiVector & /*load*/) const {}
    /// Adds k times the power that the term takes from each scattered field, or from the total
    /// field.
    virtual void add_absorbed_power(const ForwardProblem & /*forward*/,
                                    const MultiVector & /*scattered*/, bool /*of_total_field*/,
                                    Vector & /*power*/) const
    {
    }
    /// Visits the term's emitters in Green's formula. Collective on the group.
    virtual void radiate(const ForwardProblem & /*forward*/, const ForwardSolution & /*solution*/,
                         const EmitterVisitor & /*visit*/) const
    {
    }
  };

  using OperatorTerms = std::vector<std::shared_ptr<const OperatorTerm>>;

  /// Adds the terms of the host with its PML, and of the other fluids.
  void add_fluid_terms(const Discretization &space, const MediumSettings &medium, double wavenumber,
                       int n_harmonics, OperatorTerms &terms);

  /// Adds a term for each wall that has a natural condition, and one for all that are constraints.
  void add_wall_terms(const Discretization &space, const Physics &physics, double wavenumber,
                      OperatorTerms &terms);

  /// Adds the term of the elastic solids, if there are any.
  void add_solid_terms(const Discretization &space, const Physics &physics, double wavenumber,
                       int n_harmonics, OperatorTerms &terms);

  /// Visits a monopole at each owned node, whose strengths are those of a flux that is given as a
  /// load. Collective on the group.
  void radiate_from_nodes(const Discretization &space, MultiVector flux,
                          const EmitterVisitor &visit);
} // namespace cloak
