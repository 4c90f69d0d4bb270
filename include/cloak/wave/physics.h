#pragma once

#include <cloak/input/parameters.h>
#include <cloak/material/boundary_condition.h>
#include <cloak/material/material_law.h>
#include <cloak/wave/goal.h>

namespace cloak
{
  /// What all waves share: the operator's three parts, and what is observed.
  struct Physics
  {
    explicit Physics(const Parameters &parameters)
      : exterior(parameters.medium), law(make_material_law(parameters.medium, parameters.design)),
        goal(make_goal(parameters.goal)), has_cloak(!parameters.geometry.is_bare)
    {
      walls[part_boundary] = std::make_shared<SoundHard>();
      // There too the incident wave's flux is a load, and the fluid's own cells add the rest.
      walls[fluid_boundary] = walls[part_boundary];
      walls[ground_boundary] = make_boundary_condition(
        {parameters.geometry.ground == Ground::sound_soft ? WallKind::sound_soft
                                                          : WallKind::sound_hard});
      for (int wall = 0; wall < count(parameters.geometry.walls); ++wall)
        walls[wall_boundary(wall)] = make_boundary_condition(parameters.geometry.walls[wall]);
    }

    MediumSettings exterior;
    /// By boundary id.
    std::map<int, std::shared_ptr<const BoundaryCondition>> walls;
    std::shared_ptr<const MaterialLaw> law;
    std::shared_ptr<const Goal> goal;
    /// Otherwise the cloak's cells are only a layer of host around a bare body.
    bool has_cloak;
  };
} // namespace cloak
