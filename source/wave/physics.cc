#include <cloak/wave/physics.h>

namespace cloak
{
  Physics::Physics(const GeometrySettings &geometry, MediumSettings medium,
                   std::shared_ptr<const MaterialLaw> cloak_law,
                   std::shared_ptr<const Goal> observed, std::shared_ptr<const Receivers> listeners)
    : exterior(std::move(medium)), law(std::move(cloak_law)), goal(std::move(observed)),
      receivers(std::move(listeners)), has_cloak(!geometry.is_bare)
  {
    // At another fluid the incident wave's flux is a load too, and the fluid's cells add the rest.
    walls[fluid_boundary] = std::make_shared<BoundaryCondition>();
    // The incident wave's reflection is that of a ground without loss.
    walls[ground_boundary] = make_boundary_condition(geometry.ground_wall(), {});
    given_walls[part_boundary] = {};
    for (int wall = 0; wall < count(geometry.walls); ++wall)
      given_walls[wall_boundary(wall)] = geometry.walls[wall];
    make_walls();

    // A hole in a solid is empty, unless the user has said what it is.
    bool is_obstacle_named = geometry.condition_is_given;
    for (const std::vector<GroupSetting> *groups : {&geometry.regions, &geometry.boundaries})
      for (const GroupSetting &group : *groups)
        is_obstacle_named = is_obstacle_named || group.wall == 0;
    for (const auto &[id, wall] : walls)
      if (!wall->is_constraint() && (id != obstacle_boundary || is_obstacle_named))
        rigid_walls.insert(id);
    // The solids' term adds their motion to this wall.
    walls[solid_boundary] = std::make_shared<BoundaryCondition>();
  }

  void Physics::make_walls()
  {
    for (const auto &[id, wall] : given_walls)
      walls[id] = make_boundary_condition(wall, exterior);
  }

  Physics Physics::in_host(MediumSettings medium) const
  {
    Physics changed = *this;
    changed.exterior = std::move(medium);
    changed.make_walls();
    return changed;
  }

  WallCoefficients Physics::wall_coefficients(const int boundary_id, const double wavenumber) const
  {
    const WallCoefficients own = walls.at(boundary_id)->coefficients(wavenumber);
    const Complex a = exterior.plate_factor(wavenumber);
    return {own.beta / a, own.gamma / a};
  }
} // namespace cloak
