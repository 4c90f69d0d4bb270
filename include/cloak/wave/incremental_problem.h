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

  /// The second and third derivatives of one wave's Q in m. Directions come from any basis on the
  /// cloak.
  class IncrementalProblem
  {
  public:
    IncrementalProblem(WaveSystem &wave_system, const Linearization &wave)
      : system(wave_system), state(wave)
    {
    }

    /// Q'' applied to each direction, as loads. The fields are kept if a place is given for them.
    Matrix apply_hessian(const CloakBasis &basis, const Matrix &directions,
                         Increments *kept = nullptr) const;

    /// The sums S, R, T and 2 Σ p_v u_y of doc/method.md as stacks, for Σ Q''[v_j, y_j] over some
    /// columns j. `of_v` are the increments of v, and `forward_of_y` the forward ones of y.
    MultiVector second_order_sums(const CloakBasis &basis, const Matrix &v, const Matrix &y,
                                  const Increments &of_v, const MultiVector &forward_of_y) const;

    /// The gradient's density of c Q + Q'[d] + Σ Q''[v_j, y_j], for d at the cloak's points and the
    /// sums over all j.
    Vector taylor_gradient(double c, const Vector &d, const MultiVector &sums) const;

  private:
    /// The loads ∫ e ⟦f,·⟧₁, for each direction e.
    MultiVector load(const CloakBasis &basis, const Matrix &directions, const MultiVector &f) const;
    Matrix hessian_loads(const CloakBasis &basis, const Matrix &directions,
                         const Increments &fields) const;

    WaveSystem &system;
    const Linearization &state;
  };
} // namespace cloak
