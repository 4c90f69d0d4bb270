#pragma once

#include <cloak/wave/condensation.h>
#include <cloak/wave/exterior.h>
#include <cloak/wave/observation.h>
#include <cloak/wave/point_reader.h>

namespace cloak
{
  /// A place for one factorization. Frequencies share one where the memory does not allow them one
  /// each.
  struct SolverSlot
  {
    std::unique_ptr<HelmholtzSolver> solver;
    /// The system whose present matrix the solver has.
    const void *holder = nullptr;
    /// The only system that the solver serves, or null if it serves any.
    const void *owner = nullptr;
  };

  /// The slots of one frequency: one for each harmonic, or else one for harmonic 0 and one for all
  /// others, since those have different unknowns.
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
  /// The form ⟦u,v⟧ⱼ = k² b⁽ʲ⁾ u v - a⁽ʲ⁾ ∇u·∇v has the law's j-th derivatives in m, or a - 1 and b
  /// - 1 for j = 0. At a point it is the sum of coefficient × u × v over the rows of the point
  /// values (see CloakBasis), and coefficient_derivative(j) gives those coefficients.
  ///
  /// Fields and loads have rows() rows: those of the whole mesh or, if the system is condensed,
  /// those that Condensation keeps. A condensing constructor is collective on `column_sharers`.
  class WaveSystem
  {
  public:
    WaveSystem(const Exterior &exterior, int order, const SolvePlan &solve_plan,
               std::shared_ptr<SolverSlot> solver_slot = std::make_shared<SolverSlot>(),
               const Communicator &column_sharers = Communicator());
    ~WaveSystem();
    WaveSystem(const WaveSystem &) = delete;
    WaveSystem &operator=(const WaveSystem &) = delete;

    /// Sets m at the cloak's points, or nothing for the host's material. The matrix is factorized
    /// when it is next needed. Collective on the group.
    void set_material(std::optional<Vector> m);
    /// Makes this the system of the host's material on a moved 2D mesh. `jacobians` comes from
    /// MeshMotion, with the motion's Jacobian F in a row for each of the cloak's points. Pulled
    /// back, the material has b = det F and the tensor a = b F⁻¹F⁻ᵀ. Only the forward problem's
    /// field and Q take it into account.
    void set_deformation(const Matrix &jacobians);
    bool has_material() const { return current || is_deformed; }
    /// Returns whether the cloak differs from the host anywhere. Collective on the group.
    bool has_contrast();
    const Vector &material() const { return current.value(); }
    /// Returns the coefficients of ⟦·,·⟧ⱼ at the current material, for each row of the point
    /// values.
    const ComplexVector &coefficient_derivative(int order);
    /// Returns the cloak's cells in which the law's derivatives are not all zero.
    const std::vector<int> &active_cells();
    /// Returns those coefficients for each column of m, which has a row for each point.
    MultiVector coefficient_derivative_at(int order, const Matrix &m) const;
    /// Returns the loads ∫⟦f,·⟧ⱼ in the system's rows, given the point values of fields f.
    MultiVector derivative_load(int order, MultiVector point_values);
    /// Returns 2 Re of the sum over each point's rows, for one column of point values.
    Vector density_of(const MultiVector &products) const;

    /// Returns n² / r² at a point of the cloak, for this system's harmonic n.
    double azimuthal_factor(int point) const;

    /// Returns A(m) at the current material.
    SparseMatrix assemble();

    /// Frees the factors. The next solve makes them again.
    void release_solver() { *slot = {}; }

    /// Turns loads into fields, and factorizes first if needed. Collective on the group.
    MultiVector solve(MultiVector load) { return solve_to(tolerance, std::move(load)); }
    /// Does that with another `tolerance`.
    MultiVector solve_to(std::optional<double> accuracy, MultiVector load);

    /// The problems that come back with each design.
    enum Recurring
    {
      forward,
      adjoint
    };
    /// Solves one of those. An iteration starts from its last solution.
    MultiVector solve(MultiVector load, Recurring problem);

    bool solves_iteratively() const { return discretization.is_matrix_free(); }
    /// The accuracy that the caller needs of an iteration, unless the user has set one. Without it,
    /// the results are fit to be reported.
    std::optional<double> tolerance;

    bool is_condensed() const { return condensation != nullptr; }
    int rows() const { return matrices.unknowns->layout->rows(); }
    /// Returns whether the system has exactly the cloak's rows, so that none need be selected.
    bool is_only_cloak() const { return matrices.is_only_cloak; }
    MultiVector on_cloak(const MultiVector &field) const
    {
      return field.select_rows(matrices.cloak_rows);
    }
    MultiVector on_cloak(MultiVector &&field) const
    {
      return is_only_cloak() ? std::move(field) : on_cloak(field);
    }

    MultiVector from_cloak(MultiVector cloak_load) const;

    /// Returns the conjugate of Wu, which is the adjoint's load. Collective on the group.
    MultiVector observe(const MultiVector &fields, const SourceOfColumn source) const
    {
      MultiVector load(fields.rows(), fields.columns());
      add_observation(fields, source, load);
      return load;
    }
    void add_observation(const MultiVector &fields, const SourceOfColumn source,
                         MultiVector &load) const
    {
      observation.add_adjoint_load(fields, source, load);
    }

    /// Returns the values of fields on the whole mesh at the receivers, with a row for each. It is
    /// NaN for one that a wall covers. Collective on the group.
    MultiVector at_receivers(const MultiVector &whole_fields);

    /// Applies the operator that has the host's material in the cloak.
    MultiVector apply_bare(const MultiVector &field) const;

    // These move between the whole mesh and this system's rows; see Condensation.
    MultiVector extend(const MultiVector &field) const
    {
      return condensation ? condensation->extend(field) : field;
    }
    MultiVector reduce(const MultiVector &load) const
    {
      return condensation ? condensation->reduce(load) : load;
    }
    /// Selects the system's rows of a field, or of a load that is zero in all other rows.
    MultiVector kept_part(const MultiVector &whole) const
    {
      return condensation ? condensation->kept_part(whole) : whole;
    }

    /// Applies the transpose of kept_part().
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
    /// The host's wavenumber is ω/c. Waves travel with the damped one, which plates make complex.
    const double wavenumber;
    const Complex damped_wavenumber;
    const int harmonic;
    const OperatorTerms terms;
    const Observation whole_observation;
    /// These are the whole mesh's unknowns, without the nodes that a wall or the axis constrains.
    const std::shared_ptr<const Unknowns> whole_unknowns;

  private:
    void forget_material();
    /// Adds the condition of the parts' walls to the coefficients, spread out with that density.
    void add_inner_walls(const Vector &density, MultiVector &values) const;
    HelmholtzSolver &solver();

    SystemMatrices matrices;
    std::shared_ptr<const HarmonicMatrix> bare;
    /// This belongs to `bare`, and has the system's rows.
    std::optional<Border> border;
    std::unique_ptr<Condensation> condensation;
    /// This has the system's rows.
    Observation observation;
    std::optional<PointReader> receiver_reader;
    std::shared_ptr<SolverSlot> slot;
    std::array<MultiVector, 2> last_solutions;
    std::optional<Vector> current;
    std::array<ComplexVector, 4> derivatives;
    std::optional<std::vector<int>> active;
    /// Under a deformation, the coefficient of ∂ₓu ∂ᵧv + ∂ᵧu ∂ₓv in ⟦u,v⟧₀ at each point.
    Vector shear;
    bool is_deformed = false;
  };
} // namespace cloak
