#pragma once

#include <cloak/wave/condensation.h>
#include <cloak/wave/exterior.h>
#include <cloak/wave/observation.h>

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
  /// The form ⟦u,v⟧ⱼ = k² b⁽ʲ⁾ u v - a⁽ʲ⁾ ∇u·∇v has the law's j-th derivatives in m; for j = 0, a -
  /// 1 and b - 1. It is the sum, over the stacks of u and v, of coefficient × u × v.
  ///
  /// Blocks have the rows of the whole mesh or, if it is condensed, of the cloak.
  class WaveSystem
  {
  public:
    WaveSystem(const Exterior &exterior, int order, const SolvePlan &solve_plan,
               std::shared_ptr<SolverSlot> solver_slot = std::make_shared<SolverSlot>(),
               const Communicator &column_sharers = Communicator());
    ~WaveSystem();
    WaveSystem(const WaveSystem &) = delete;
    WaveSystem &operator=(const WaveSystem &) = delete;

    /// m at the cloak's points, or nothing for the host's material. The matrix is factorized when
    /// it is next needed.
    void set_material(std::optional<Vector> m);
    /// Makes this the system of the host's material on a moved mesh, given the motion's Jacobian
    /// matrices F at the cloak's points in 2D. They are as MeshMotion gives them. Pulled back, that
    /// has b = det F and the tensor a = b F⁻¹F⁻ᵀ. Only the forward problem's field and Q know of
    /// it.
    void set_deformation(const Matrix &jacobians);
    bool has_material() const { return current || is_deformed; }
    /// Whether the cloak differs from the host anywhere.
    bool has_contrast();
    const Vector &material() const { return current.value(); }
    /// The coefficients of ⟦·,·⟧ⱼ at the current material, for each row of the stacks.
    const ComplexVector &coefficient_derivative(int order);
    /// The cloak's cells in which the law's derivatives are not all zero.
    const std::vector<int> &active_cells();
    /// The coefficients at any materials, with a column for each.
    MultiVector coefficient_derivative_at(int order, const Matrix &m) const;
    /// The load ∫⟦f,·⟧ⱼ in the system's rows, for stacks f.
    MultiVector derivative_load(int order, MultiVector point_values);
    /// 2 Re of the sum over each stack, as every derivative of Q has it.
    Vector density_of(const MultiVector &products) const;

    /// n² / r² at a point of the cloak.
    double azimuthal_factor(int point) const;

    /// Frees the factors. The next solve makes them again.
    void release_solver() { *slot = {}; }

    MultiVector solve(MultiVector load);

    int rows() const { return matrices.unknowns->layout->rows(); }
    /// Then blocks pass to and from the cloak as they are.
    bool is_only_cloak() const { return condensation && rows() == count(matrices.cloak_rows); }
    MultiVector on_cloak(const MultiVector &field) const
    {
      return field.select_rows(matrices.cloak_rows);
    }
    MultiVector on_cloak(MultiVector &&field) const
    {
      return is_only_cloak() ? std::move(field) : on_cloak(field);
    }

    MultiVector from_cloak(MultiVector cloak_load) const;

    /// The conjugate of Wu: the adjoint's load.
    MultiVector observe(const MultiVector &field) const { return observation.adjoint_load(field); }
    void add_observation(const MultiVector &field, MultiVector &load) const
    {
      observation.add_adjoint_load(field, load);
    }

    /// The operator with the host's material in the cloak, applied to a field.
    MultiVector apply_bare(const MultiVector &field) const { return bare->apply(harmonic, field); }

    // Between the whole mesh and this system's rows.
    MultiVector extend(const MultiVector &field) const
    {
      return condensation ? condensation->extend(field) : field;
    }
    MultiVector reduce(const MultiVector &load) const
    {
      return condensation ? condensation->reduce(load) : load;
    }
    /// For a field, or a load that acts only on the cloak and the obstacle.
    MultiVector kept_part(const MultiVector &whole) const
    {
      return condensation ? condensation->kept_part(whole) : whole;
    }

    /// The transpose of kept_part().
    MultiVector padded(const MultiVector &kept) const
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
    const OperatorTerms terms;
    const Observation whole_observation;
    /// On the whole mesh. The nodes that a wall or the axis constrains are not among them.
    const std::shared_ptr<const Unknowns> whole_unknowns;

  private:
    SparseMatrix assemble();
    void forget_material();

    SystemMatrices matrices;
    std::shared_ptr<const HarmonicMatrix> bare;
    std::shared_ptr<const HarmonicMatrix> overlap;
    std::unique_ptr<Condensation> condensation;
    /// This has the system's rows.
    Observation observation;
    std::shared_ptr<SolverSlot> slot;
    std::optional<Vector> current;
    std::array<ComplexVector, 4> derivatives;
    std::optional<std::vector<int>> active;
    /// Under a deformation, the coefficient of ∂ₓu ∂ᵧv + ∂ᵧu ∂ₓv in ⟦u,v⟧₀ at each point.
    Vector shear;
    bool is_deformed = false;
  };
} // namespace cloak
