#pragma once

#include <cloak/base/dense.h>

#include <array>
#include <cmath>

namespace cloak
{
  /// A position or direction. In two dimensions its third entry is zero.
  struct Point : Eigen::Vector3d
  {
    Point(const double x = 0, const double y = 0, const double z = 0) : Eigen::Vector3d(x, y, z) {}
    template <typename Expression>
    Point(const Eigen::MatrixBase<Expression> &entries) : Eigen::Vector3d(entries)
    {
    }

    // These return values, since Eigen's expressions would outlive their temporaries in a lambda.
    Point operator+(const Point &other) const { return matrix() + other.matrix(); }
    Point operator-(const Point &other) const { return matrix() - other.matrix(); }
    template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
    friend Point operator*(const Number factor, const Point &point)
    {
      return point.matrix() * static_cast<double>(factor);
    }
    friend double dot(const Point &a, const Point &b) { return a.dot(b); }
    friend double norm(const Point &a) { return a.norm(); }
  };

  /// Returns a table with a row for each point.
  inline Matrix as_rows(const std::vector<Point> &points)
  {
    Matrix table(count(points), 3);
    for (int i = 0; i < table.rows(); ++i)
      table.row(i) = points[i].transpose();
    return table;
  }

  inline std::vector<Point> as_points(const Matrix &table)
  {
    std::vector<Point> points(table.rows());
    for (int i = 0; i < table.rows(); ++i)
      points[i] = table.row(i).transpose();
    return points;
  }

  /// Eigen has this only in its Geometry module, which is slow to compile.
  inline Point cross(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// Returns the unit vector at an angle in degrees, from x towards y.
  inline Point direction_at(const double degrees)
  {
    const auto snapped = [](const double value) { return std::abs(value) < 1e-15 ? 0 : value; };
    const double angle = std::fmod(degrees, 360) * M_PI / 180;
    return {snapped(std::cos(angle)), snapped(std::sin(angle))};
  }

  /// Returns a direction's angle in degrees, from 0 to 360 and rounded to nine decimals.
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
      lower = lower.cwiseMin(point);
      upper = upper.cwiseMax(point);
    }

    Point centre() const { return 0.5 * (lower + upper); }
    Point extent() const { return upper - lower; }

    double measure(const int dimension) const { return extent().head(dimension).prod(); }

    Box grown(const double margin, const int dimension) const
    {
      const Point shift(margin, margin, dimension == 3 ? margin : 0);
      return {lower - shift, upper + shift};
    }

    /// Returns the point's largest distance beyond a side, which is negative inside the box.
    double excess(const Point &point, const int dimension) const
    {
      const Point beyond = (lower - point).cwiseMax(point - upper);
      return std::max({beyond[0], beyond[1], beyond[dimension - 1]});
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
