#pragma once

#include <cloak/wave/condensation.h>

namespace cloak
{
  /// A place for one factorization. Frequencies share one where the memory does not allow them one
  /// each.
  struct SolverSlot
  {
    std::unique_ptr<HelmholtzSolver> solver;
    const void *holder = nullptr;
  };

  /// How the linear systems are solved.
  struct SolvePlan
  {
    SolverSettings solver;
    bool condense = false;
    int block_width = 64;
  };

  /// The matrix W of the region in which the goal observes the field.
  std::shared_ptr<const SparseMatrix> assemble_goal(const Discretization &discretization,
                                                    const MediumSettings &medium);

  /// The Helmholtz system of one frequency, for any material in the cloak. Its blocks have the rows
  /// of the whole mesh or, when it is condensed, of the cloak; callers need not know which.
  class WaveSystem
  {
  public:
    WaveSystem(const Discretization &space, const MediumSettings &medium_settings, double frequency,
               std::shared_ptr<const SparseMatrix> observation, const SolvePlan &solve_plan,
               std::shared_ptr<SolverSlot> solver_slot = std::make_shared<SolverSlot>(),
               const Communicator &team = Communicator());
    ~WaveSystem();
    WaveSystem(const WaveSystem &) = delete;
    WaveSystem &operator=(const WaveSystem &) = delete;

    /// κ = k² e^(2m) (1 + iη)² at the cloak's points. The matrix is factorized when it is next
    /// needed.
    void set_material(const Vector &m);
    void set_kappa(ComplexVector values);
    /// The host's material throughout the cloak.
    void set_bare();
    const ComplexVector &kappa() const { return material; }

    Block solve(Block load);

    int rows() const { return matrices.unknowns->layout->rows(); }
    /// Then blocks pass to and from the cloak as they are.
    bool is_only_cloak() const { return condensation && rows() == count(matrices.cloak_rows); }
    Block on_cloak(const Block &field) const { return field.select_rows(matrices.cloak_rows); }
    Block on_cloak(Block &&field) const
    {
      return is_only_cloak() ? std::move(field) : on_cloak(field);
    }

    Block from_cloak(Block cloak_load) const;

    /// The conjugate of Wu: the adjoint's load.
    Block observe(const Block &field) const;
    void add_observation(const Block &field, Block &load) const;
    /// The operator at m = 0, applied to a field.
    Block apply_bare(const Block &field) const;

    // Between the whole mesh and this system's rows.
    Block extend(const Block &field) const
    {
      return condensation ? condensation->extend(field) : field;
    }
    Block reduce(const Block &load) const
    {
      return condensation ? condensation->reduce(load) : load;
    }
    /// For a field, or a load that acts only on the cloak and the obstacle.
    Block kept_part(const Block &whole) const
    {
      return condensation ? condensation->kept_part(whole) : whole;
    }

    const Discretization &discretization;
    const MediumSettings medium;
    const SolvePlan plan;
    const double wavenumber;
    const std::shared_ptr<const SparseMatrix> whole_observation;
    /// On the whole mesh. The nodes of a sound-soft obstacle are not among them.
    const std::shared_ptr<const Unknowns> whole_unknowns;

  private:
    SparseMatrix assemble() const;

    SystemMatrices matrices;
    std::unique_ptr<Condensation> condensation;
    std::vector<int> observed_rows;
    /// W in those rows, once condensing has filled it in.
    Block dense_observation;
    std::shared_ptr<SolverSlot> slot;
    ComplexVector material;
  };
} // namespace cloak
