#pragma once

#include <cloak/geometry/symmetry.h>
#include <optional>

namespace cloak
{
  /// What bounds a mesh of the half-plane y ≥ 0. The axis of a body of revolution is meshed like a
  /// floor. Checkpoints store these numbers.
  enum class Ground
  {
    none,
    sound_hard,
    sound_soft,
    axis
  };

  /// The observed region and the absorbing layer around it.
  ///
  /// Over a ground, each box rests on it and represents its union with its mirror image. In a round
  /// domain, each box represents the ball inscribed in it.
  struct Domain
  {
    /// Returns a domain with a PML of uniform thickness directly outside the observed box.
    static Domain around(const Box &observed, const double pml_thickness, const int dimension,
                         const Ground ground = Ground::none)
    {
      Domain domain{dimension, observed, observed, observed, ground};
      domain.outer = domain.grown(observed, pml_thickness);
      return domain;
    }

    /// Returns a tight domain with a PML between two spheres.
    static Domain tight(const Point &centre, const double radius, const double pml_thickness,
                        const double half_width, const int dimension,
                        const Ground ground = Ground::none)
    {
      const auto cube = [&](const double size)
      {
        Box box = Box{centre, centre}.grown(size, dimension);
        box.lower[1] = ground == Ground::none ? box.lower[1] : centre[1];
        return box;
      };
      return {dimension,
              cube(radius),
              cube(radius),
              cube(radius + pml_thickness),
              ground,
              true,
              cube(half_width > radius ? half_width : 1.01 * radius)};
    }

    /// Returns whether the mesh ends below at a floor or an axis, with no PML.
    bool has_ground() const { return ground != Ground::none; }
    /// Returns whether a floor reflects the waves.
    bool has_floor() const { return ground == Ground::sound_hard || ground == Ground::sound_soft; }
    bool is_tight() const { return whole_box.has_value(); }
    /// Returns the box that the results cover, whether or not it is meshed.
    Box pictured() const { return whole_box.value_or(observed); }
    bool is_axial() const { return ground == Ground::axis; }
    const Symmetry &symmetry() const { return is_axial() ? Symmetry::axial() : Symmetry::none(); }
    /// Returns the dimension of the space in which the waves travel.
    int space_dimension() const { return symmetry().space_dimension(dimension); }
    double ground_level() const { return outer.lower[1]; }
    bool is_on_ground(const Point &x) const
    {
      return has_ground() && x[1] - ground_level() < 1e-6 * norm(outer.extent());
    }
    Point mirror_image(const Point &x) const { return {x[0], 2 * ground_level() - x[1], x[2]}; }

    /// Returns the box extended by its mirror image in the ground, if there is a ground.
    Box with_image(Box box) const
    {
      if (has_ground())
        box.lower[1] = mirror_image(box.upper)[1];
      return box;
    }
    /// Returns the box with its lower side moved to the ground, if there is a ground.
    Box above_ground(Box box) const
    {
      if (has_ground())
        box.lower[1] = ground_level();
      return box;
    }
    Box grown(const Box &box, const double margin) const
    {
      return above_ground(box.grown(margin, dimension));
    }

    /// Returns how far a point lies outside one of the boxes. The value is negative inside.
    double beyond(const Box &box, const Point &x) const
    {
      const Box whole = with_image(box);
      return is_round ? norm(x - whole.centre()) - whole.extent()[0] / 2
                      : whole.excess(x, dimension);
    }
    /// Returns the smallest box that holds the points. In a round domain it is a concentric ball.
    Box hull(const std::vector<Point> &points) const
    {
      if (!is_round)
        return above_ground(bounding_box(points));
      double radius = 0;
      for (const Point &point : points)
        radius = std::max(radius, norm(point - centre()));
      return grown({centre(), centre()}, radius);
    }

    Point centre() const { return with_image(observed).centre(); }
    /// Returns the distance from the centre to the nearest PML.
    double half_width() const { return -beyond(undamped, with_image(undamped).centre()); }

    int dimension = 2;
    Box observed;
    /// The PML lies between `undamped` and `outer`.
    Box undamped;
    Box outer;
    Ground ground = Ground::none;
    bool is_round = false;
    /// A tight domain is round, and its mesh ends just outside the scatterers. This is then the
    /// user's box about the same centre, in whose rest the field is a series of outgoing waves.
    std::optional<Box> whole_box = {};
  };
} // namespace cloak
