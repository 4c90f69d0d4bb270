#pragma once

#include <cloak/wave/condensation.h>
#include <cloak/wave/exterior.h>

namespace cloak
{
  /// A place for one factorization. Frequencies share one where the memory does not allow them one
  /// each.
  struct SolverSlot
  {
    std::unique_ptr<HelmholtzSolver> solver;
    const void *holder = nullptr;
  };

  /// Slots by harmonic: one for each, or else as few as can be. Harmonic 0 has other unknowns than
  /// the rest.
  struct SolverSlots
  {
    std::shared_ptr<SolverSlot> of(const int harmonic)
    {
      std::shared_ptr<SolverSlot> &slot = slots[one_for_each ? harmonic : std::min(harmonic, 1)];
      return slot ? slot : slot = std::make_shared<SolverSlot>();
    }

    bool one_for_each = false;
    std::map<int, std::shared_ptr<SolverSlot>> slots = {};
  };

  /// The Helmholtz system of one frequency and one harmonic about the axis, if there is one:
  /// A(m) = exterior + walls - ∫⟦·,·⟧₀ over the cloak.
  ///
  /// The bracket ⟦u,v⟧ⱼ = k² b⁽ʲ⁾ u v - a⁽ʲ⁾ ∇u·∇v has the law's j-th derivatives in m; for j = 0,
  /// a - 1 and b - 1. It is the sum, over the stacks of u and v, of coefficient × u × v.
  ///
  /// Blocks have the rows of the whole mesh or, if it is condensed, of the cloak.
  class WaveSystem
  {
  public:
    WaveSystem(const Exterior &exterior, int order, const SolvePlan &solve_plan,
               std::shared_ptr<SolverSlot> solver_slot = std::make_shared<SolverSlot>(),
               const Communicator &team = Communicator());
    ~WaveSystem();
    WaveSystem(const WaveSystem &) = delete;
    WaveSystem &operator=(const WaveSystem &) = delete;

    /// m at the cloak's points, or nothing for the host's material. The matrix is factorized when
    /// it is next needed.
    void set_material(std::optional<Vector> m);
    /// Makes this the system of the host's material on a moved mesh, given the motion's Jacobian
    /// matrices F at the cloak's points in 2D. They are as MeshMotion gives them. Pulled back,
    /// that has b = det F and the tensor a = b F⁻¹F⁻ᵀ. Only the forward problem's field and Q know
    /// of it.
    void set_deformation(const Matrix &jacobians);
    bool has_material() const { return current.has_value(); }
    /// Whether the cloak differs from the host anywhere.
    bool has_contrast();
    const Vector &material() const { return current.value(); }
    /// The coefficients of ⟦·,·⟧ⱼ at the current material, for each row of the stacks.
    const ComplexVector &bracket(int order);
    /// The cloak's cells in which the law's derivatives are not all zero.
    const std::vector<int> &sloped_cells();
    /// The coefficients at any materials, with a column for each.
    Block bracket_at(int order, const Matrix &m) const;
    /// The load ∫⟦f,·⟧ⱼ in the system's rows, for stacks f.
    Block bracket_load(int order, Block stacks);
    /// 2 Re of the sum over each stack, as every derivative of Q has it.
    Vector density_of(const Block &products) const;

    /// n² / r² at a point of the cloak.
    double turning(int point) const;

    /// Frees the factors. The next solve makes them again.
    void release_solver() { *slot = {}; }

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
    /// The operator with the host's material in the cloak, applied to a field.
    Block apply_bare(const Block &field) const { return bare->apply(harmonic, field); }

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

    /// The transpose of kept_part().
    Block padded(const Block &kept) const
    {
      return condensation ? condensation->padded(kept) : kept;
    }
    int kept_row(const int whole) const
    {
      return condensation ? condensation->kept_row(whole) : whole;
    }

    const Discretization &discretization;
    const Physics physics;
    const SolvePlan plan;
    const double wavenumber;
    const int harmonic;
    /// What the cells of other fluids add to the operator, on the whole mesh; or null.
    const std::shared_ptr<const HarmonicMatrix> other_fluids;
    const std::shared_ptr<const SparseMatrix> whole_observation;
    /// On the whole mesh. The nodes that a wall or the axis constrains are not among them.
    const std::shared_ptr<const Unknowns> whole_unknowns;

  private:
    SparseMatrix assemble();

    SystemMatrices matrices;
    std::shared_ptr<const HarmonicMatrix> bare;
    std::shared_ptr<const HarmonicMatrix> overlap;
    std::unique_ptr<Condensation> condensation;
    std::vector<int> observed_rows;
    /// W in those rows, once condensing has filled it in.
    Block dense_observation;
    std::shared_ptr<SolverSlot> slot;
    std::optional<Vector> current;
    std::array<ComplexVector, 4> brackets;
    std::optional<std::vector<int>> sloped;
    /// Under a deformation, the coefficient of ∂ₓu ∂ᵧv + ∂ᵧu ∂ₓv in ⟦u,v⟧₀ at each point.
    Vector shear;
  };
} // namespace cloak
