#include <cloak/base/dense_algebra.h>
#include <cloak/elastic/elastic_bodies.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/solid_term.h>

namespace cloak
{
  namespace
  {
    SolidState solid_state(const Physics &physics, const double wavenumber, const int n_harmonics)
    {
      return {physics.exterior.other_fluids, physics.rigid_walls, wavenumber, n_harmonics > 1};
    }

    /// Returns the total pressure at the wetted nodes, for fields in the system's rows.
    MultiVector wetted_pressures(const ForwardProblem &forward, const MultiVector &scattered,
                                 const bool with_incident = true)
    {
      const std::vector<int> &rows = forward.system.discretization.wetted_rows();
      MultiVector values = forward.system.padded(scattered).select_rows(rows);
      if (with_incident)
        values += forward.incident_at_nodes().select_rows(rows);
      return values;
    }

    /// What the solids' motion adds to a sound-hard wall. It couples all wetted nodes, so the
    /// group's root has all of it. As in other fluids, the incident wave enters by its interpolant.
    class SolidTerm : public OperatorTerm
    {
    public:
      SolidTerm(const Discretization &discretization, SolidState solids)
        : space(discretization), state(std::move(solids))
      {
      }

      const DenseBlock *dense_block(const int harmonic) const override
      {
        if (blocks.count(harmonic) == 0)
          space.group().check_together(
            [&]
            {
              blocks[harmonic] = {space.wetted_rows(),
                                  space.group().is_root()
                                    ? space.solids()->wall_matrix(state, harmonic)
                                    : MultiVector()};
            });
        return &blocks.at(harmonic);
      }

      void add_load(const ForwardProblem &forward, MultiVector &load) const override
      {
        load.add_rows(space.wetted_rows(),
                      -flux(forward, forward.incident_at_nodes().select_rows(space.wetted_rows())));
      }

      void add_absorbed_power(const ForwardProblem &forward, const MultiVector &scattered,
                              const bool of_total_field, Vector &power) const override
      {
        const MultiVector field = wetted_pressures(forward, scattered, of_total_field);
        if (field.rows() == 0)
          return;
        // With only the imaginary part, a solid without loss gives exactly 0.
        const MultiVector lossy = blocks.at(forward.system.harmonic).matrix.imag().cast<Complex>();
        power -=
          column(column_products(field.conjugate(), product(lossy, field)).real().transpose());
      }

      void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                   const EmitterVisitor &visit) const override
      {
        MultiVector loads(space.layout()->rows(), solution.scattered.columns());
        loads.add_rows(space.wetted_rows(),
                       -flux(forward, wetted_pressures(forward, solution.scattered)));
        radiate_from_nodes(space, std::move(loads), visit);
      }

    private:
      MultiVector flux(const ForwardProblem &forward, const MultiVector &pressures) const
      {
        return pressures.rows() == 0
                 ? pressures
                 : product(blocks.at(forward.system.harmonic).matrix, pressures);
      }

      const Discretization &space;
      SolidState state;
      mutable std::map<int, DenseBlock> blocks;
    };
  } // namespace

  void add_solid_terms(const Discretization &space, const Physics &physics, const double wavenumber,
                       const int n_harmonics, OperatorTerms &terms)
  {
    if (space.solids() != nullptr)
      terms.push_back(
        std::make_shared<SolidTerm>(space, solid_state(physics, wavenumber, n_harmonics)));
  }

  Displacements solid_displacements(WaveSet &waves, const int n_waves)
  {
    const Discretization &space = waves.discretization;
    if (space.solids() == nullptr)
      return {};
    const bool is_root = space.group().is_root();
    const CellLattice cells = is_root ? space.solids()->lattice() : CellLattice();
    // The columns of the opposite half-plane follow the others.
    MultiVector both(2 * count(cells.points), 2 * n_waves);
    for (Frequency &frequency : waves.frequencies)
      for (Harmonic &harmonic : frequency.harmonics)
      {
        const int n = std::min(waves.n_sources(), n_waves - frequency.first_wave);
        if (n <= 0 || !waves.ranks.column_sharers.is_root())
          continue;
        const WaveSystem &system = harmonic.system;
        const MultiVector pressures =
          wetted_pressures(harmonic.forward, harmonic.solution().scattered).slice(0, n);
        if (!is_root)
          continue;
        const MultiVector part = space.solids()->displacements(
          solid_state(system.physics, system.wavenumber, frequency.n_harmonics), system.harmonic,
          pressures);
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
