#pragma once

#include <cloak/base/length_unit.h>
#include <cloak/geometry/domain.h>
#include <cloak/parameters/parameter_values.h>

#include <algorithm>
#include <complex>

namespace cloak
{
  enum class Shape
  {
    ball,
    outline,
    mesh,
    surface
  };

  enum class CloakShape
  {
    offset,
    circle,
    rectangle,
    drawn
  };

  /// A wall as the user wrote it: the name of a WallType, and the numbers that follow the name.
  struct Wall
  {
    bool operator==(const Wall &other) const
    {
      // An impedance of "2" is that of "2, 0".
      std::vector<double> own = numbers;
      std::vector<double> others = other.numbers;
      own.resize(std::max(own.size(), others.size()));
      others.resize(own.size());
      return kind == other.kind && own == others;
    }

    std::string kind = "sound-hard";
    std::vector<double> numbers = {};
  };

  /// A fluid, whose density and sound speed are relative to the host's. With a shear speed it is an
  /// elastic solid, which is drawn and meshed in the same way.
  struct Fluid
  {
    /// These are the coefficients in ∇·(a∇w) + k² b w = 0.
    double a() const { return 1 / density; }
    std::complex<double> b() const
    {
      return a() * std::pow(std::complex(1., attenuation) / sound_speed, 2);
    }
    /// Returns how much faster than in the host the wave oscillates or decays.
    double slowness() const { return std::max(1., attenuation) / sound_speed; }

    bool is_solid() const { return shear_speed.has_value(); }

    double density = 1;
    double sound_speed = 1;
    double attenuation = 0;
    std::optional<double> shear_speed = {};
  };

  /// A group of a user's mesh, a layer of a drawing or an outline file, and what the user says that
  /// it is.
  struct GroupSetting
  {
    bool is_ignored() const { return wall < 0 && fluid < 0 && !keeps_out; }

    std::string name;
    /// These are indices into the geometry's walls and fluids, or -1.
    int wall = -1;
    int fluid = -1;
    /// A keep-out is host in which nothing may be designed.
    bool keeps_out = false;
  };

  /// The shapes of the obstacle, the cloak and the box. parse_surroundings() fills in the walls and
  /// fluids.
  struct GeometrySettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values);

    bool is_axial() const { return ground == Ground::axis; }
    /// Returns whether the cloak has a place of its own, and does not merely surround the bodies.
    bool has_placed_cloak() const
    {
      return cloak_shape == CloakShape::rectangle || cloak_shape == CloakShape::drawn;
    }
    bool has_solids() const
    {
      return std::any_of(fluids.begin(), fluids.end(),
                         [](const Fluid &fluid) { return fluid.is_solid(); });
    }
    Wall ground_wall() const
    {
      return {ground == Ground::sound_soft ? "sound-soft" : "sound-hard"};
    }

    LengthUnit unit;
    int space_dimension = 2;
    const Symmetry *symmetry = &Symmetry::none();
    /// The dimension of the mesh.
    int dimension = 2;
    Ground ground = Ground::none;
    /// A ball in a rectangle counts as an outline, and only such an outline has an obstacle radius.
    Shape shape = Shape::ball;
    double obstacle_radius = 1;
    double cloak_radius = 3;
    double half_width = 6;
    std::optional<double> pml_thickness;
    std::vector<std::string> outline_files;
    double outline_scale = 1;
    double cloak_thickness = 0.3;
    CloakShape cloak_shape = CloakShape::offset;
    Box cloak_box;
    std::string mesh_file;
    std::string surface_file;
    std::vector<std::string> cloak_regions;
    /// A bare body has no cloak: a thin layer of host takes the place of the cloak's cells. If
    /// `half_width` is 0, the Geometry chooses the observed box.
    bool is_bare = false;

    /// The walls are all different, and the obstacle's is the first.
    std::vector<Wall> walls{Wall()};
    /// The fluids of the obstacle or of a mesh's regions.
    std::vector<Fluid> fluids;
    /// This holds for an elastic obstacle too. If that has a thickness, it is an empty shell.
    bool has_fluid_obstacle = false;
    std::optional<double> shell_thickness;
    std::vector<GroupSetting> regions;
    std::vector<GroupSetting> boundaries;
    /// These say whether the user set Obstacle condition, and whether the goal needs an obstacle.
    /// They decide whether a suspicious group in a mesh file gets an error or a warning.
    bool condition_is_given = false;
    bool needs_obstacle = false;
    /// No region of the cloak may be thinner than this.
    double feature_size = 0;

  private:
    void parse_cloak_shape(const ParameterValues &values);
  };
} // namespace cloak
