#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/wave/observation.h>

namespace cloak
{
  /// The series u = Σ cₐ Yₐ(direction) hₙ(kr) / hₙ(kR) of a scattered field beyond the rim r = R of
  /// a tight domain. The Yₐ are real and orthonormal on the meshed part of the rim: sines and
  /// cosines in 2D, and spherical harmonics about the x axis in 3D. Over a floor they have its
  /// symmetry, and about an axis they are those of one harmonic.
  class OutgoingWaves
  {
  public:
    OutgoingWaves(Domain tight_domain, const Complex &k, int harmonic);

    int size() const { return count(terms); }

    /// Returns the rows that read the coefficients c off a field's values on the rim.
    DenseRows coefficient_rows(const Discretization &space) const;
    /// Returns G, where cᴴGc is the field's energy between the rim and the sides of the box.
    MultiVector gram_matrix() const;
    /// Returns the series at points beyond the rim, with a row for each point and a column for each
    /// column of coefficients. It is quickest if points in one direction follow one another.
    MultiVector evaluate(const MultiVector &coefficients, const std::vector<Point> &points) const;

  private:
    struct Term
    {
      int order;
      /// The harmonic about the x axis, and whether the function of the angle is a sine.
      int harmonic;
      bool is_sine;
      /// A bit for each axis, which is set if the term is odd along it.
      int parity;
    };

    void angular_functions(const Point &direction, double *values) const;
    /// Returns hₙ(kr) / hₙ(kR) for each order.
    ComplexVector radial_functions(double r) const;
    /// Returns hₙ(z) / hₙ₋₁(z) for each order, and h₀(z) first. Unlike the functions, these cannot
    /// overflow.
    ComplexVector hankel_ratios(const Complex &z) const;
    int legendre_place(const int order, const int harmonic) const
    {
      return (harmonic - lowest_harmonic) * (highest_order + 1) + order;
    }

    Domain domain;
    Complex wavenumber;
    double radius;
    int highest_order;
    int lowest_harmonic;
    int highest_harmonic;
    /// The terms are sorted by parity.
    std::vector<Term> terms;
    ComplexVector inverse_ratios_at_rim;
    /// The two factors in the recurrence of the normalized Legendre functions.
    std::vector<std::array<double, 2>> recurrence;
  };
} // namespace cloak
