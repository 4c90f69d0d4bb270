#pragma once

#include <cloak/parts/as_built.h>
#include <cloak/parts/edge_noise.h>
#include <cloak/uncertainty/validation.h>

namespace cloak
{
  /// Solves solid parts that samples of the noise have moved and bent, under their random
  /// conditions. The mesh moves with the edges; where that would crush a cell, the sample gets a
  /// mesh of its own.
  class EdgeSampler : public Sampler
  {
  public:
    EdgeSampler(const Model &fixed, const Grid<2> &fixed_grid, AsBuilt &as_built);

    WaveSet &waves() override { return built.waves(); }
    std::unique_ptr<NoiseDerivatives> derivatives(int frequency, int source) override;

    void add_samples(int frequency, const Matrix &samples, int first,
                     ValidationSums &sums) override;

    /// The first takes MeshMotion::jacobians(), and the second the corners' shifts. Both give the
    /// field at the unmoved mesh's nodes.
    SolvedSample solve_moved(int frequency, const Matrix &jacobians,
                             const std::optional<Conditions> &conditions = {});
    SolvedSample solve_remeshed(int frequency, const Vector &shifts,
                                const std::optional<Conditions> &conditions = {});
    const MeshMotion &mesh_motion() const { return noise.motion; }

  private:
    /// Returns that frequency on the mesh that can move.
    Frequency &movable(int frequency);

    const Model &model;
    AsBuilt &built;
    std::unique_ptr<Discretization> space;
    std::shared_ptr<const SparseMatrix> observation;
    EdgeNoise noise;
    SolverSlots slots;
    int current_frequency = -1;
    std::optional<Frequency> moved;
  };
} // namespace cloak
