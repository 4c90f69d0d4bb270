#pragma once

#include <cloak/base/dense.h>

namespace cloak::test
{
  /// A disk or ball of radius 1, or a shell, in a host whose density and sound speed are 1.
  struct ElasticSeries
  {
    /// Returns the coefficient of the outgoing wave of order n, for an incident one of 1.
    Complex coefficient(int n, double k) const;

    double cross_section(double k) const;
    /// Returns the far field straight back from a ball.
    Complex echo(double k) const;

    int dimension;
    double density;
    double longitudinal_speed;
    double shear_speed;
    double inner_radius = 0;
    /// A fluid within a shell has these. With the density 0 the shell is empty.
    double inner_density = 0;
    double inner_speed = 1;
  };
} // namespace cloak::test
