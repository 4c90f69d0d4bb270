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
