#pragma once

#include <cloak/material/boundary_condition.h>
#include <cloak/material/sound_speed_law.h>
#include <cloak/solvers/solver_settings.h>
#include <cloak/wave/goal.h>
#include <cloak/wave/wave_settings.h>

namespace cloak
{
  /// What all waves share: the host, the walls, the cloak's material, and what is observed.
  struct Physics
  {
    Physics(const GeometrySettings &geometry, MediumSettings medium,
            std::shared_ptr<const MaterialLaw> cloak_law, std::shared_ptr<const Goal> observed,
            std::shared_ptr<const Receivers> listeners = std::make_shared<Receivers>())
      : exterior(std::move(medium)), law(std::move(cloak_law)), goal(std::move(observed)),
        receivers(std::move(listeners)), has_cloak(!geometry.is_bare)
    {
      walls[part_boundary] = make_boundary_condition({}, exterior);
      // At another fluid the incident wave's flux is a load too, and the fluid's cells add the
      // rest.
      walls[fluid_boundary] = walls[part_boundary];
      walls[ground_boundary] = make_boundary_condition(geometry.ground_wall(), exterior);
      for (int wall = 0; wall < count(geometry.walls); ++wall)
        walls[wall_boundary(wall)] = make_boundary_condition(geometry.walls[wall], exterior);
    }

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

    MediumSettings exterior;
    /// The walls by boundary id.
    std::map<int, std::shared_ptr<const BoundaryCondition>> walls;
    std::shared_ptr<const MaterialLaw> law;
    std::shared_ptr<const Goal> goal;
    std::shared_ptr<const Receivers> receivers;
    /// If this is false, the cloak's cells are only a layer of host around a bare body.
    bool has_cloak;
  };
} // namespace cloak
