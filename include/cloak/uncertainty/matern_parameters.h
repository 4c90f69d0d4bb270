#pragma once

namespace cloak
{
  /// The Matérn field of the covariance (-γΔ + δ)^(-α), far from boundaries.
  struct MaternParameters
  {
    static MaternParameters from_statistics(int dimension, double alpha, double deviation,
                                            double length);

    double deviation() const;
    double correlation_length() const;

    int dimension;
    double alpha;
    double gamma;
    double delta;
  };
} // namespace cloak
