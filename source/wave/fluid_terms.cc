#include <cloak/base/dense_algebra.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/wave/forward_problem.h>

namespace cloak
{
  namespace
  {
    /// The cells of the host and the PML, and those of the cloak as if it were host. The incident
    /// wave solves their equation, so they have no load.
    class HostTerm : public OperatorTerm
    {
    public:
      HostTerm(const Discretization &discretization, MediumSettings medium_settings, const double k)
        : space(discretization), medium(std::move(medium_settings)), wavenumber(k)
      {
      }

      void add_matrix(const HarmonicPart part, SparseMatrix &matrix) const override
      {
        if (space.is_matrix_free())
          matrix.unassembled.push_back({space.host_operator(wavenumber, medium, part)});
        else
          add_cells(false, part, matrix);
      }

      void add_cells(const bool of_other_fluids, const HarmonicPart part,
                     SparseMatrix &matrix) const
      {
        space.visit_helmholtz(
          wavenumber, medium, part,
          [&](const int cell) { return space.is_in_other_fluid(cell) == of_other_fluids; },
          [&](const int cell, const MultiVector &local)
          { add_cell_matrix(space.assembly_layout(), space.rows_of(cell), local, matrix); });
      }

    private:
      const Discretization &space;
      MediumSettings medium;
      double wavenumber;
    };

    /// The cells of other fluids. Their total field is the scattered one plus the interpolant of
    /// the incident wave. The exact wave would leave the mesh's error in it, which a light fluid
    /// multiplies.
    class OtherFluidsTerm : public OperatorTerm
    {
    public:
      explicit OtherFluidsTerm(HarmonicMatrix of_cells) : matrices(std::move(of_cells)) {}

      void add_matrix(const HarmonicPart part, SparseMatrix &matrix) const override
      {
        matrix.add(1, part == HarmonicPart::plain ? matrices.plain : matrices.around);
      }

      void add_load(const ForwardProblem &forward, MultiVector &load) const override
      {
        load -= matrices.apply(forward.system.harmonic, forward.incident_at_nodes());
      }

      void add_absorbed_power(const ForwardProblem &forward, const MultiVector &scattered,
                              const bool of_total_field, Vector &power) const override
      {
        // With only the imaginary part, a fluid without loss gives exactly 0.
        SparseMatrix lossy = matrices.plain;
        std::fill(lossy.real.begin(), lossy.real.end(), 0);
        MultiVector field = forward.system.padded(scattered);
        if (of_total_field)
          field += forward.incident_at_nodes();
        power += column(column_products(field, (lossy * field).conjugate()).imag().transpose());
      }

      /// The flux through the fluids' border is most accurate as the nodes' loads.
      void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                   const EmitterVisitor &visit) const override
      {
        const WaveSystem &system = forward.system;
        radiate_from_nodes(system.discretization,
                           -matrices.apply(system.harmonic, system.padded(solution.scattered) +
                                                              forward.incident_at_nodes()),
                           visit);
      }

    private:
      HarmonicMatrix matrices;
    };
  } // namespace

  void add_fluid_terms(const Discretization &space, const MediumSettings &medium,
                       const double wavenumber, const int n_harmonics, OperatorTerms &terms)
  {
    const auto host = std::make_shared<HostTerm>(space, medium, wavenumber);
    terms.push_back(host);
    if (medium.other_fluids.empty())
      return;
    HarmonicMatrix matrices{{space.pattern(), true}, {}};
    host->add_cells(true, HarmonicPart::plain, matrices.plain);
    if (n_harmonics > 1)
      host->add_cells(true, HarmonicPart::around, matrices.around = {space.pattern(), true});
    terms.push_back(std::make_shared<OtherFluidsTerm>(std::move(matrices)));
  }
} // namespace cloak
