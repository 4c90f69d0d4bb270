#pragma once

#include <cloak/parts/as_built.h>
#include <cloak/parts/edge_noise.h>
#include <cloak/uncertainty/validation.h>

namespace cloak
{
  /// Solves solid parts whose edges have moved inward by samples of the noise. The mesh moves with
  /// the edges; where that would crush a cell, the sample gets a mesh of its own.
  class EdgeSampler : public Sampler
  {
  public:
    EdgeSampler(const Model &fixed, const Grid<2> &fixed_grid, AsBuilt &as_built);

    WaveSet &waves() override { return built.waves(); }
    std::unique_ptr<NoiseDerivatives> derivatives(int frequency, int source) override;

    void add_samples(int frequency, const Matrix &samples, int first,
                     ValidationSums &sums) override;

    /// What one sample gives for each source: Q, and a column of the scattered field at the unmoved
    /// mesh's nodes and of the pressures at the receivers.
    struct Solved
    {
      Vector q;
      MultiVector fields;
      MultiVector pressures;
    };

    /// The first takes MeshMotion::jacobians(), and the second each corner's inward shift.
    Solved solve_moved(int frequency, const Matrix &jacobians);
    Solved solve_remeshed(int frequency, const Vector &inward);
    const MeshMotion &mesh_motion() const { return noise.motion; }

  private:
    /// Returns that frequency on the mesh that can move.
    Frequency &movable(int frequency);
    void place_waves(std::optional<Frequency> &place, const Discretization &on, int frequency);

    const Model &model;
    AsBuilt &built;
    std::unique_ptr<Discretization> space;
    EdgeNoise noise;
    int current_frequency = -1;
    std::optional<Frequency> moved;
  };
} // namespace cloak
