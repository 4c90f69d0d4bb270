#include <support/elastic_series.h>

#include <Eigen/LU>

namespace cloak::test
{
  namespace
  {
    /// Returns z(x) and x z'(x), for the Bessel function of the first or the second kind.
    std::pair<double, double> radial_function(const int dimension, const bool is_regular,
                                              const int n, const double x)
    {
      const auto z = [&](const int order)
      {
        if (dimension == 2)
          return is_regular ? jn(order, x) : yn(order, x);
        return is_regular ? std::sph_bessel(order, x) : std::sph_neumann(order, x);
      };
      return {z(n), n * z(n) - x * z(n + 1)};
    }

    /// Returns the radial displacement, the normal stress and the shear stress at a radius, of a
    /// longitudinal or a shear wave.
    Eigen::Vector3d solid_wave(const ElasticSeries &body, const bool is_shear,
                               const bool is_regular, const int n, const double k, const double r)
    {
      const auto [z, slope] =
        radial_function(body.dimension, is_regular, n,
                        k * r / (is_shear ? body.shear_speed : body.longitudinal_speed));
      const double order = n * (n + body.dimension - 2);
      const double rest = order - std::pow(k * r / body.shear_speed, 2) / 2;
      const double stress = 2 * body.density * std::pow(body.shear_speed / r, 2);
      if (is_shear)
        return {order * z / r, stress * order * (slope - z),
                stress * ((rest - body.dimension + 2) * z - slope)};
      return {slope / r, stress * (rest * z - (body.dimension - 1) * slope), stress * (slope - z)};
    }
  } // namespace

  Complex ElasticSeries::coefficient(const int n, const double k) const
  {
    // The unknowns are the outgoing wave, the solid's four waves, and the inner fluid's. The
    // equations are those of solid_wave() at the outer and at the inner surface.
    Eigen::Matrix<Complex, 6, 6> system = Eigen::Matrix<Complex, 6, 6>::Zero();
    Eigen::Matrix<Complex, 6, 1> load = Eigen::Matrix<Complex, 6, 1>::Zero();
    const auto [j, j_slope] = radial_function(dimension, true, n, k);
    const auto [y, y_slope] = radial_function(dimension, false, n, k);
    load.head<2>() << j_slope / (k * k), -j;
    system.col(0).head<2>() << -Complex(j_slope, y_slope) / (k * k), Complex(j, y);
    for (int wave = 0; wave < (inner_radius > 0 ? 4 : 2); ++wave)
      for (int side = 0; side < (inner_radius > 0 ? 2 : 1); ++side)
        system.col(1 + wave).segment<3>(3L * side) =
          solid_wave(*this, wave % 2 == 1, wave < 2, n, k, side == 0 ? 1 : inner_radius)
            .cast<Complex>();
    if (inner_radius == 0)
      system.bottomRightCorner<3, 3>().setIdentity();
    else
    {
      const auto [z, slope] = radial_function(dimension, true, n, k * inner_radius / inner_speed);
      system.col(5).segment<2>(3) << -slope / (inner_radius * k * k), inner_density * z;
    }
    // Order 0 has no shear.
    for (int side = 0; n == 0 && side < (inner_radius > 0 ? 2 : 1); ++side)
      system.row(2 + 3 * side) = Eigen::Matrix<Complex, 1, 6>::Unit(2 + 2 * side);
    return system.partialPivLu().solve(load)[0];
  }

  double ElasticSeries::cross_section(const double k) const
  {
    double sum = 0;
    for (int n = 0; n < k + 4 * std::cbrt(k) + 4; ++n)
      sum += (dimension == 2 ? 4 * std::min(2, n + 1) / k : 4 * pi * (2 * n + 1) / (k * k)) *
             std::norm(coefficient(n, k));
    return sum;
  }

  Complex ElasticSeries::echo(const double k) const
  {
    Complex sum = 0;
    for (int n = 0; n < k + 4 * std::cbrt(k) + 4; ++n)
      sum += (n % 2 == 0 ? 1. : -1.) * (2 * n + 1) * coefficient(n, k);
    return sum / Complex(0, k);
  }
} // namespace cloak::test
