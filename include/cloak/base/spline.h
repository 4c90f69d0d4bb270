#pragma once

#include <array>
#include <vector>

namespace cloak
{
  /// The cubic spline through values at rising places. Its first two and last two pieces are one
  /// cubic each, so that it is as accurate at the ends as within.
  class CubicSpline
  {
  public:
    CubicSpline(std::vector<double> rising_places, std::vector<double> their_values);

    /// One cubic piece, as its start x₀ and the coefficients of the powers of x - x₀.
    struct Piece
    {
      template <typename Number>
      Number operator()(const Number &x) const
      {
        const Number t = x - start;
        return coefficients[0] +
               t * (coefficients[1] + t * (coefficients[2] + t * coefficients[3]));
      }

      double start;
      std::array<double, 4> coefficients;
    };
    Piece piece_at(double x) const;
    double operator()(const double x) const { return piece_at(x)(x); }

  private:
    std::vector<double> places;
    std::vector<double> values;
    std::vector<double> curvatures;
  };
} // namespace cloak
