#pragma once

#include <cloak/wave/adjoint_problem.h>

namespace cloak
{
  /// The incremental forward and adjoint fields of some directions, in the cloak's rows.
  struct Increments
  {
    MultiVector forward;
    MultiVector adjoint;
  };

  /// The second and third derivatives of one wave's Q in m, for one harmonic. Directions are the
  /// columns of a matrix with the rows of `basis`, which may be any scalar basis on the cloak.
  class IncrementalProblem
  {
  public:
    IncrementalProblem(WaveSystem &wave_system, const Linearization &wave)
      : system(wave_system), state(wave)
    {
    }

    /// Returns Q'' applied to each direction, as loads of the same shape, and stores the
    /// incremental fields in `kept` if that is given. Collective on the group.
    Matrix apply_hessian(const CloakBasis &basis, const Matrix &directions,
                         Increments *kept = nullptr) const;

    /// Returns the sums S, R, T and 2 Σ p_v u_y of doc/method.md for Σ Q''[v_j, y_j], as four
    /// columns of point values. `of_v` holds the increments of the columns v_j, and `forward_of_y`
    /// the forward ones of the y_j. It does not communicate.
    MultiVector second_order_sums(const CloakBasis &basis, const Matrix &v, const Matrix &y,
                                  const Increments &of_v, const MultiVector &forward_of_y) const;

    /// Returns the density of the gradient of c Q + Q'[d] + Σ Q''[v_j, y_j]. Both it and d are
    /// given at the cloak's points, and `sums` covers all j. Collective on the group.
    Vector taylor_gradient(double c, const Vector &d, const MultiVector &sums) const;

  private:
    /// Returns the loads ∫ e ⟦f,·⟧₁, for each direction e.
    MultiVector load(const CloakBasis &basis, const Matrix &directions, const MultiVector &f) const;
    Matrix hessian_loads(const CloakBasis &basis, const Matrix &directions,
                         const Increments &fields) const;

    WaveSystem &system;
    const Linearization &state;
  };
} // namespace cloak
