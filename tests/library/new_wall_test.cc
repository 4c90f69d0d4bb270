#include <support/input.h>
#include <support/program.h>

#include <cloak/material/boundary_condition.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// A thin, lossy film: a ∂ₙw = ikw/z + (1 - i) d Δₜw for the impedance z and the thickness d.
    class Film : public BoundaryCondition
    {
    public:
      Film(const std::vector<double> &given, const MediumSettings & /*host*/) : numbers(given)
      {
        if (numbers.size() != 2)
          throw InputError("give the film's impedance and thickness.");
      }

      WallCoefficients coefficients(const double k) const override
      {
        return {Complex(0, k / numbers[0]), Complex(1, -1) * numbers[1]};
      }
      bool uses_gradients() const override { return true; }

    private:
      std::vector<double> numbers;
    };

    const Words film{"Geometry/Obstacle condition=film", "Geometry/Obstacle film=5, 0.05"};

    /// Returns the scattering and absorption cross-sections of a unit disk or ball under that film.
    std::pair<double, double> film_series(const int dimension, const double k)
    {
      const auto hankel = [&](const int n)
      {
        return dimension == 2 ? Complex(std::cyl_bessel_j(n, k), std::cyl_neumann(n, k))
                              : Complex(std::sph_bessel(n, k), std::sph_neumann(n, k));
      };
      double scattered = 0;
      double taken = 0;
      for (int n = 0; n < 20; ++n)
      {
        const Complex beta =
          Complex(0, k / 5) - Complex(1, -1) * 0.05 * (1. * n * (n + dimension - 2));
        const Complex slope = 1. * n * hankel(n) - k * hankel(n + 1);
        const Complex amplitude =
          -(slope.real() + beta * hankel(n).real()) / (slope + beta * hankel(n));
        const double weight =
          dimension == 2 ? (n == 0 ? 4 : 8) / k : 4 * pi * (2 * n + 1) / (k * k);
        scattered += weight * std::norm(amplitude);
        taken -= weight * amplitude.real();
      }
      return {scattered, taken - scattered};
    }
  } // namespace

  class NewWall : public testing::Test
  {
    Registered<WallType> registered{
      wall_types(), {"film", "The film's impedance and thickness.", [](const auto &...given) {
                       return std::make_shared<Film>(given...);
                     }}};
  };

  TEST_F(NewWall, MeetsItsSeriesOnADiskAndOnABallInAnObliqueWave)
  {
    for (const int dimension : {2, 3})
    {
      const Summary summary =
        solve(film + (dimension == 2 ? Words() : axial) +
              Words{"Task=scatter", "Waves/Frequencies=0.4", "Waves/Angles=50"});
      const auto [scattered, absorbed] = film_series(dimension, 0.8 * pi);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / scattered, 1, 2e-3) << dimension;
      EXPECT_NEAR(summary["/waves/0/absorption_cross_section"] / absorbed, 1, 2e-3) << dimension;
      EXPECT_LT(summary["/waves/0/mismatch"], 2e-3) << dimension;
    }
  }

  TEST_F(NewWall, MeetsItsSeriesInFull3D)
  {
    const Summary summary =
      solve(film + Words{"Dimension=3", "Task=scatter", "Waves/Frequencies=0.2",
                         "Adaptivity/Estimate error=false"});
    EXPECT_NEAR(summary["/waves/0/absorption_cross_section"] / film_series(3, 0.4 * pi).second, 1,
                0.02);
  }

  TEST_F(NewWall, PassesTheDerivativeChecksAndRefusesBadNumbers)
  {
    expect_exact_derivatives(tiny_problem() + film + Words{"Design/Expression=0.1 * x"});
    expect_refusal(film + Words{"Geometry/Obstacle film=5"},
                   {"Geometry/Obstacle film", "impedance and thickness"});
  }
} // namespace cloak::test
