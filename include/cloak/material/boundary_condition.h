#pragma once

#include <cloak/base/dense.h>
#include <cloak/fem/medium.h>

namespace cloak
{
  /// The coefficients of the condition a ∂ₙw = β w + γ Δₜw on the total pressure w. The normal
  /// points out of the fluid, and Δₜ is the Laplacian along the wall.
  struct WallCoefficients
  {
    Complex beta = 0;
    Complex gamma = 0;
  };

  /// What a wall does to the pressure. This class itself is a sound-hard wall.
  class BoundaryCondition
  {
  public:
    virtual ~BoundaryCondition() = default;

    /// Returns whether w = 0, so that the scattered field is constrained at the wall's nodes.
    virtual bool is_constraint() const { return false; }
    /// Returns the condition of a wall that is no constraint, at the host's wavenumber.
    virtual WallCoefficients coefficients(double /*wavenumber*/) const { return {}; }
    /// Returns whether γ may differ from 0.
    virtual bool uses_gradients() const { return false; }
    /// Returns whether the condition comes from the host's own layers on the wall. Within another
    /// fluid the wall is then sound-hard.
    virtual bool needs_host() const { return false; }
  };

  /// A kind of wall that a parameter file can name.
  struct WallType
  {
    std::string name;
    /// If the wall takes numbers, this describes them. The obstacle's are in the setting
    /// `Geometry/Obstacle NAME`, and those of a mesh's group follow the name.
    std::string numbers_meaning;
    /// Throws an InputError with the reason if the numbers make no sense.
    std::function<std::shared_ptr<const BoundaryCondition>(const std::vector<double> &numbers,
                                                           const MediumSettings &host)>
      make;
  };

  /// The registry of walls. A type that is added before the parameters are read can be used in
  /// them.
  std::vector<WallType> &wall_types();

  std::shared_ptr<const BoundaryCondition> make_boundary_condition(const Wall &wall,
                                                                   const MediumSettings &host);
} // namespace cloak
