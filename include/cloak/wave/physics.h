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
      : exterior(parameters.medium), law(make_material_law(parameters.medium)),
        goal(make_goal(parameters.goal))
    {
      walls[part_boundary] = std::make_shared<SoundHard>();
      if (parameters.geometry.sound_soft)
        walls[obstacle_boundary] = std::make_shared<SoundSoft>();
      else
        walls[obstacle_boundary] = std::make_shared<SoundHard>();
    }

    MediumSettings exterior;
    /// By boundary id.
    std::map<int, std::shared_ptr<const BoundaryCondition>> walls;
    std::shared_ptr<const MaterialLaw> law;
    std::shared_ptr<const Goal> goal;
  };
} // namespace cloak
