#pragma once

#include <cloak/material/boundary_condition.h>
#include <cloak/material/sound_speed_law.h>
#include <cloak/solvers/solver_settings.h>
#include <cloak/wave/goal.h>
#include <cloak/wave/wave_settings.h>

#include <set>

namespace cloak
{
  /// What all waves share: the host, the walls, the cloak's material, and what is observed.
  struct Physics
  {
    Physics(const GeometrySettings &geometry, MediumSettings medium,
            std::shared_ptr<const MaterialLaw> cloak_law, std::shared_ptr<const Goal> observed,
            std::shared_ptr<const Receivers> listeners = std::make_shared<Receivers>());

    /// Returns the same walls, fluids and cloak in another host. The cloak's material keeps its
    /// ratios to the host.
    Physics in_host(MediumSettings medium) const;

    /// Returns the same physics for a mesh whose cloak holds nothing but host and walls.
    Physics without_material() const
    {
      Physics empty = *this;
      empty.law = std::make_shared<SoundSpeedLaw>(0);
      return empty;
    }

    /// Returns what the spaces must provide for this physics and that solver.
    SpaceOptions space_options(const SolverSettings &solver) const
    {
      return {!law->has_constant_density(), false,
              std::any_of(walls.begin(), walls.end(),
                          [](const auto &wall) { return wall.second->uses_gradients(); }),
              solver.method == SolverMethod::block_iterative};
    }

    /// Returns a wall's condition, as it enters the equation that has been divided by the host's a.
    WallCoefficients wall_coefficients(int boundary_id, double wavenumber) const;

    MediumSettings exterior;
    /// The walls by boundary id.
    std::map<int, std::shared_ptr<const BoundaryCondition>> walls;
    /// These are the boundary ids of the walls that hold an elastic solid.
    std::set<int> rigid_walls;
    std::shared_ptr<const MaterialLaw> law;
    std::shared_ptr<const Goal> goal;
    std::shared_ptr<const Receivers> receivers;
    /// If this is false, the cloak's cells are only a layer of host around a bare body.
    bool has_cloak;

  private:
    void make_walls();

    /// The walls that the user can choose, by boundary id.
    std::map<int, Wall> given_walls;
  };
} // namespace cloak
