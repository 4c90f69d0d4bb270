#pragma once

#include <cloak/base/dense_algebra.h>
#include <cloak/design/model.h>

namespace cloak
{
  /// Gives a caller the errors of a graded material, and Q under them. Every function is collective
  /// on all ranks, and gives all the same.
  ///
  /// A *sample* is a column. It has the error at each node of the noise, in an order that does not
  /// depend on the ranks, and then each random condition in standard deviations.
  class NoiseStudy
  {
  public:
    /// The model must be assembled, and outlive this object.
    explicit NoiseStudy(Model &on_mesh);

    int sample_size() const { return n_nodes + model.settings.waves.conditions.size(); }

    /// No run sees these samples, whatever the seed.
    Matrix draw(int n, std::uint32_t seed) const;

    /// Returns Q with a row for each wave and a column for each sample, about the material m.
    Matrix energies(const Vector &m, const Matrix &samples);

    /// Returns the leading eigenpairs of one wave's Hessian times the covariance. The vectors have
    /// the form of samples, and are orthonormal in the inverse of the covariance.
    Eigenpairs<double> leading_eigenpairs(const Vector &m, int wave);

  private:
    /// Turns this rank's fields into samples whose conditions are 0.
    Matrix as_samples(const Matrix &fields) const;
    Matrix as_fields(const Matrix &samples) const;
    Matrix energies_of(Frequency &frequency, const Matrix &samples);

    Model &model;
    /// A deterministic model has no noise of its own.
    std::unique_ptr<JoinedInputs> own_noise;
    const JoinedInputs &noise;
    /// For each of this rank's own nodes, its row in a sample.
    std::vector<int> places;
    int n_nodes = 0;
    SolverSlots slots;
  };
} // namespace cloak
