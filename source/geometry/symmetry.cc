#include <cloak/geometry/profiles.h>
#include <cloak/geometry/symmetry.h>

namespace cloak
{
  namespace
  {
    class AxialSymmetry : public Symmetry
    {
      int space_dimension(int /*mesh_dimension*/) const override { return 3; }
      double weight(const Point &x) const override { return 2 * M_PI * x[1]; }
      double hoop_curvature(const Point &x) const override { return 1 / x[1]; }
      double ring_radius(const double height) const override { return height; }
      /// An outline that leaves the axis at a slant is the tip of a cone.
      double bend_at_foot(const double turn) const override { return turn - 90; }

      Box section(const Box &box) const override
      {
        return {{box.lower[0], -box.upper[1], box.lower[2]}, box.upper};
      }

      Polygons section(const Polygons &region) const override
      {
        return region.empty() ? region : united(region, mirrored(region));
      }

      Polygons meshed_part(const Polygons &region, const Domain &domain, const std::string &key,
                           Findings &findings) const override
      {
        const Box box = box_of(region);
        return box.lower[1] < -1e-6 * box.extent()[1] ? upper_halves(region, domain, key, findings)
                                                      : region;
      }

      std::string description() const override { return " with axial symmetry"; }
      std::string part_name() const override { return "ring"; }
    };
  } // namespace

  const Symmetry &Symmetry::none()
  {
    static const Symmetry instance;
    return instance;
  }

  const Symmetry &Symmetry::axial()
  {
    static const AxialSymmetry instance;
    return instance;
  }
} // namespace cloak
