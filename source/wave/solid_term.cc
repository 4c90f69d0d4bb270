#include <cloak/base/dense_algebra.h>
#include <cloak/elastic/elastic_bodies.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/solid_term.h>

namespace cloak
{
  namespace
  {
    /// Returns the total field on the whole mesh, as far as the system has its rows.
    MultiVector total_at_nodes(const ForwardProblem &forward, const MultiVector &scattered)
    {
      return forward.system.padded(scattered) + forward.incident_at_nodes();
    }

    SolidState solid_state(const Physics &physics, const double wavenumber, const int n_harmonics)
    {
      return {physics.exterior.other_fluids, physics.rigid_walls, wavenumber, n_harmonics > 1};
    }

    /// What the solids' motion adds to a sound-hard wall. The group's root has all of it. As in
    /// other fluids, the incident wave enters by its interpolant.
    class SolidTerm : public OperatorTerm
    {
    public:
      SolidTerm(const Discretization &discretization, SolidState solids)
        : space(discretization), state(std::move(solids))
      {
      }

      std::optional<Border> border(const int harmonic) const override
      {
        if (responses.count(harmonic) == 0)
          space.group().check_together(
            [&]
            {
              responses[harmonic] =
                space.group().is_root() ? space.solids()->response(state, harmonic) : nullptr;
            });
        return Border{space.wetted_rows(), responses.at(harmonic)};
      }

      void add_load(const ForwardProblem &forward, MultiVector &load) const override
      {
        load -= flux(forward, forward.incident_at_nodes());
      }

      void add_absorbed_power(const ForwardProblem &forward, const MultiVector &scattered,
                              const bool of_total_field, Vector &power) const override
      {
        // Without loss the result must be exactly 0.
        if (std::none_of(state.materials.begin(), state.materials.end(),
                         [](const Fluid &material)
                         { return material.is_solid() && material.attenuation > 0; }))
          return;
        const MultiVector field =
          of_total_field ? total_at_nodes(forward, scattered) : forward.system.padded(scattered);
        power +=
          column(column_products(field, flux(forward, field).conjugate()).imag().transpose());
      }

      void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                   const EmitterVisitor &visit) const override
      {
        radiate_from_nodes(space, -flux(forward, total_at_nodes(forward, solution.scattered)),
                           visit);
      }

      /// Collective on the group, whose root gets the result.
      MultiVector displacements(Harmonic &harmonic, const CellLattice &lattice) const
      {
        const MultiVector pressures =
          total_at_nodes(harmonic.forward, harmonic.solution().scattered)
            .select_rows(space.wetted_rows());
        const auto &response = responses.at(harmonic.system.harmonic);
        return response ? response->displacements(lattice, pressures) : pressures;
      }

    private:
      MultiVector flux(const ForwardProblem &forward, const MultiVector &fields) const
      {
        MultiVector loads(fields.rows(), fields.columns());
        border(forward.system.harmonic).value().add_product(fields, loads);
        return loads;
      }

      const Discretization &space;
      SolidState state;
      mutable std::map<int, std::shared_ptr<const SolidResponse>> responses;
    };
  } // namespace

  void add_solid_terms(const Discretization &space, const Physics &physics, const double wavenumber,
                       const int n_harmonics, OperatorTerms &terms)
  {
    if (space.solids() != nullptr)
      terms.push_back(
        std::make_shared<SolidTerm>(space, solid_state(physics, wavenumber, n_harmonics)));
  }

  SolidSize size_of_solids(const Discretization &space, const Physics &physics,
                           const double wavenumber, const int n_harmonics, const double fluid_edge)
  {
    if (space.solids() == nullptr)
      return {};
    std::vector<int> numbers;
    space.group().check_together(
      [&]
      {
        if (!space.group().is_root())
          return;
        const SolidSize size =
          space.solids()->size(solid_state(physics, wavenumber, n_harmonics), fluid_edge);
        numbers = {size.is_beyond_limit ? 1 : 0, size.cells, size.extra_degree, size.components};
      });
    space.group().broadcast(numbers);
    return {numbers[0] == 1, numbers[1], numbers[2], numbers[3]};
  }

  Displacements solid_displacements(WaveSet &waves, const int n_waves)
  {
    const Discretization &space = waves.discretization;
    if (space.solids() == nullptr)
      return {};
    const CellLattice cells = space.group().is_root() ? space.solids()->lattice() : CellLattice();
    // The columns of the opposite half-plane follow the others.
    MultiVector both(2 * count(cells.points), 2 * n_waves);
    for (Frequency &frequency : waves.frequencies)
      for (Harmonic &harmonic : frequency.harmonics)
      {
        const int n = std::min(waves.n_sources(), n_waves - frequency.first_wave);
        if (n <= 0 || !waves.ranks.column_sharers.is_root())
          continue;
        const WaveSystem &system = harmonic.system;
        MultiVector part;
        for (const auto &term : system.terms)
          if (const auto *solids = dynamic_cast<const SolidTerm *>(term.get()))
            part = solids->displacements(harmonic, cells);
        for (int j = 0; j < n; ++j)
          for (const int half : {0, 1})
            both.col(half * n_waves + frequency.first_wave + j) +=
              harmonic_factor(system.harmonic, frequency.sources()[j], half * pi) * part.col(j);
      }
    both = waves.ranks.across_groups.sum(std::move(both));
    return {cells, both.slice(0, n_waves),
            space.domain().is_axial() ? both.slice(n_waves, n_waves) : MultiVector()};
  }
} // namespace cloak
