#pragma once

#include <array>
#include <cmath>

namespace cloak
{
  /// A position or direction. In two dimensions its third entry is zero.
  struct Point : std::array<double, 3>
  {
    Point(const double x = 0, const double y = 0, const double z = 0)
      : std::array<double, 3>{{x, y, z}}
    {
    }
  };

  inline Point operator+(const Point &a, const Point &b)
  {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
  }
  inline Point operator-(const Point &a, const Point &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }
  inline Point operator*(const double s, const Point &a)
  {
    return {s * a[0], s * a[1], s * a[2]};
  }
  inline double dot(const Point &a, const Point &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
  inline double norm(const Point &a)
  {
    return std::sqrt(dot(a, a));
  }
  inline Point cross(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// The unit vector at an angle in degrees, from x towards y.
  inline Point direction_at(const double degrees)
  {
    const auto snapped = [](const double value) { return std::abs(value) < 1e-15 ? 0 : value; };
    const double angle = std::fmod(degrees, 360) * M_PI / 180;
    return {snapped(std::cos(angle)), snapped(std::sin(angle))};
  }

  /// Its inverse, from 0 to 360 and without the last digits' rounding.
  inline double angle_of(const Point &direction)
  {
    return std::fmod(std::round(std::atan2(direction[1], direction[0]) * 180e9 / M_PI) + 360e9,
                     360e9) /
           1e9;
  }

  /// An axis-parallel box. It starts empty.
  struct Box
  {
    Point lower{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Point upper{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

    void include(const Point &point)
    {
      for (int d = 0; d < 3; ++d)
      {
        lower[d] = std::fmin(lower[d], point[d]);
        upper[d] = std::fmax(upper[d], point[d]);
      }
    }

    Point centre() const { return 0.5 * (lower + upper); }
    Point extent() const { return upper - lower; }

    double measure(const int dimension) const
    {
      const Point sides = extent();
      return sides[0] * sides[1] * (dimension == 3 ? sides[2] : 1);
    }

    Box grown(const double margin, const int dimension) const
    {
      const Point shift(margin, margin, dimension == 3 ? margin : 0);
      return {lower - shift, upper + shift};
    }

    /// The largest distance beyond a side; negative inside.
    double excess(const Point &point, const int dimension) const
    {
      double largest = -HUGE_VAL;
      for (int d = 0; d < dimension; ++d)
        largest = std::fmax(largest, std::fmax(lower[d] - point[d], point[d] - upper[d]));
      return largest;
    }
  };

  template <typename Points>
  Box bounding_box(const Points &points)
  {
    Box box;
    for (const Point &point : points)
      box.include(point);
    return box;
  }
} // namespace cloak
