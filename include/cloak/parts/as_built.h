#pragma once

#include <cloak/base/errors.h>
#include <cloak/design/model.h>
#include <cloak/mesh/layout.h>
#include <cloak/parts/rigid_motions.h>

namespace cloak
{
  /// The error that Gmsh has failed, or that its mesh is too large. All ranks throw it together.
  class NoFittedMesh : public RunError
  {
  public:
    using RunError::RunError;
  };

  /// The waves on a mesh that follows the edges of a layout.
  class AsBuilt
  {
  public:
    /// Meshes the layout, and solves it with the host's material. Collective on all ranks, as is
    /// every other function that solves.
    AsBuilt(const Model &fixed, const MemoryPlanner &resource_planner, Layout placed_parts,
            const Resolution &sizes, Physics on_fitted);

    /// Solves the model's present waves.
    void solve();
    /// Refines the mesh, and solves again.
    void adapt(const std::vector<Mark> &marks);

    /// Shifts the observed fields of another mesh's waves so that, at their present material, they
    /// equal the fields on this mesh. The same goes for any varied waves.
    void correct(WaveSet &fixed);

    const Grid<2> &grid() const { return fitted; }
    const Discretization &space() const { return *discretization; }
    WaveSet &waves() { return *wave_set; }
    const SolvePlan &plan() const { return solve_plan; }

    const Layout layout;
    const RigidMotions motions;
    const Resolution resolution;
    const Physics physics;

  private:
    const Model &model;
    const MemoryPlanner &planner;
    Grid<2> fitted;
    SolvePlan solve_plan;
    std::unique_ptr<Discretization> discretization;
    std::optional<WaveSet> wave_set;
  };

  /// Meshes the layout on the first rank, so that all get the same mesh. Collective on `ranks`.
  CoarseMesh shared_mesh(const Layout &layout, const Resolution &resolution,
                         const Communicator &ranks);
} // namespace cloak
