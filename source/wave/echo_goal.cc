#include <cloak/base/gauss_rule.h>
#include <cloak/wave/goal.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/inner_boundary.h>

namespace cloak
{
  namespace
  {
    /// Directions, and weights with which they give the mean over a sector.
    struct SectorRule
    {
      void add(const Point &direction, const double weight)
      {
        directions.push_back(direction);
        weights.push_back(weight);
      }

      std::vector<Point> directions;
      std::vector<double> weights;
    };

    /// Returns how many Gauss points integrate |f|² over an arc of so many radians, where `size` is
    /// k times the radius of all that scatters.
    int points_on_arc(const double size, const double arc)
    {
      return static_cast<int>(size * arc / 2 + std::cbrt(size * arc)) + 2;
    }

    /// Over a ground, the part of the sector that lies below it is left out.
    SectorRule plane_sector(const Point &back, const double half_angle, const double size,
                            const bool has_floor)
    {
      const double middle = std::atan2(has_floor ? std::abs(back[1]) : back[1], back[0]);
      const double from = has_floor ? std::max(0., middle - half_angle) : middle - half_angle;
      const double to = has_floor ? std::min(pi, middle + half_angle) : middle + half_angle;
      SectorRule rule;
      for (const auto &[t, weight] : gauss_rule(points_on_arc(size, to - from)))
        rule.add(direction_at((from + t * (to - from)) * 180 / pi), weight);
      return rule;
    }

    SectorRule cone(const Point &back, const double half_angle, const double size,
                    const bool is_axial)
    {
      const Point across = cross(Point::Unit(std::abs(back[2]) < 0.9 ? 2 : 0), back).normalized();
      SectorRule rule;
      for (const auto &[t, weight] : gauss_rule(points_on_arc(size, half_angle)))
      {
        const double sine = std::sin(t * half_angle);
        const int n = is_axial ? 1 : static_cast<int>(2 * size * sine) + 3;
        for (int i = 0; i < n; ++i)
        {
          const Point turn = direction_at(360. * i / n);
          rule.add(std::cos(t * half_angle) * back +
                     sine * (turn[0] * across + turn[1] * cross(back, across)),
                   weight * sine / n);
        }
      }
      return rule;
    }

    /// Q is the mean of |f|² over a sector about the way back to the source.
    class Echo : public Goal
    {
    public:
      explicit Echo(const double degrees) : half_angle(degrees * pi / 180) {}

      DenseRows dense_rows(const ObservedWaves &waves) const override
      {
        const Domain &domain = waves.space.domain();
        std::vector<Point> directions;
        std::vector<double> shares;
        std::vector<Range> of_source;
        for (const Source &source : waves.sources)
        {
          const SectorRule rule = sector(-1 * source.direction, waves.wavenumber, domain);
          of_source.push_back({count(directions), count(rule.directions)});
          directions.insert(directions.end(), rule.directions.begin(), rule.directions.end());
          const double sum = total(as_vector(rule.weights));
          for (const double weight : rule.weights)
            shares.push_back(weight / sum);
        }
        DenseRows dense =
          InnerBoundary(waves.space, waves.medium, waves.wavenumber, waves.harmonic)
            .rows_for(far_harmonics(directions, waves.damped_wavenumber(), domain, waves.harmonic));
        for (int i = 0; i < count(shares); ++i)
          dense.weights.col(i) *=
            std::sqrt(shares[i]) * far_field_factor(waves.damped_wavenumber(), domain);
        dense.of_source = std::move(of_source);
        return dense;
      }

      bool observes_echo() const override { return true; }
      int length_power(const int space_dimension) const override { return space_dimension - 1; }
      bool adds_over_harmonics() const override { return false; }

      std::string device() const override { return "coating"; }
      std::string purpose(bool /*has_obstacle*/) const override { return "to lower the echo"; }
      std::string quantity(const std::string &symbol) const override
      {
        return "power" + symbol + " of the echo";
      }

    private:
      SectorRule sector(const Point &back, const double wavenumber, const Domain &domain) const
      {
        if (half_angle == 0)
          return {{back}, {1}};
        // The observed box holds all that scatters, and is the same for every mesh.
        const Point extent = domain.with_image(domain.observed).extent();
        const double size = wavenumber * (domain.is_round ? extent[0] : norm(extent)) / 2;
        return domain.space_dimension() == 2
                 ? plane_sector(back, half_angle, size, domain.has_floor())
                 : cone(back, half_angle, size, domain.is_axial());
      }

      double half_angle;
    };
  } // namespace

  GoalType echo_goal_type()
  {
    return {"echo",
            [](ParameterValues &values)
            {
              values.declare_entry("Objective/Sector", "0", Pattern::number(0, 180),
                                   "For echo: the half-angle in degrees about the way back to the "
                                   "source, over which the far field's power is averaged.");
            },
            [](const GoalInput &input)
            { return std::make_shared<Echo>(input.values.number("Objective/Sector")); }};
  }
} // namespace cloak
