#include <cloak/base/dense_algebra.h>
#include <cloak/base/rational_interpolation.h>

#include <Eigen/QR>

namespace cloak
{
  RationalInterpolation::RationalInterpolation(std::vector<double> at_nodes, const Matrix &samples,
                                               const double focus)
    : nodes(std::move(at_nodes))
  {
    const int n = count(nodes);
    AssertDimension(samples.rows(), n);
    const double lowest = as_vector(nodes).min();
    const double half_width = (as_vector(nodes).max() - lowest) / 2;
    // The denominator is a sum of Chebyshev's polynomials, of half the numerator's degree.
    const auto polynomials = [&](const double x)
    {
      const double angle = std::acos(std::clamp((x - lowest) / half_width - 1, -1., 1.));
      Matrix row(1, n / 2 + 1);
      for (int degree = 0; degree < row.columns(); ++degree)
        row(0, degree) = std::cos(degree * angle);
      return row;
    };
    Matrix basis(n, n / 2 + 1);
    for (int i = 0; i < n; ++i)
    {
      basis.row(i) = polynomials(nodes[i]);
      for (int j = 0; j < n; ++j)
        basis.row(i) /= j == i ? 1 : 2 * (nodes[i] - nodes[j]) / half_width;
    }

    // This minimizes those differences among the denominators that are 1 at the focus. Where the
    // nodes are more than enough, the floor picks the simplest.
    const Matrix differences = transposed_product(samples, basis);
    const int n_terms = basis.columns();
    Eigen::MatrixXd stacked(differences.rows() + n_terms, n_terms);
    stacked << differences / (differences.norm() + 1e-300),
      1e-12 * Eigen::MatrixXd::Identity(n_terms, n_terms);
    // The normal equations would lose a sharp peak to rounding.
    const Eigen::MatrixXd factor = stacked.householderQr().matrixQR().topRows(n_terms);
    const auto upper = factor.triangularView<Eigen::Upper>();
    const Eigen::VectorXd at_focus = polynomials(focus).transpose();
    barycentric = column(basis.lazyProduct(upper.solve(upper.transpose().solve(at_focus)).eval()));
  }

  Matrix RationalInterpolation::weights_at(const double x) const
  {
    const Vector weights = barycentric / (x - as_vector(nodes));
    return view(weights).transpose() / weights.sum();
  }
} // namespace cloak
