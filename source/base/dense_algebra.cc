#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/profile.h>

#include <Eigen/Eigenvalues>

#include <numeric>

namespace cloak
{
  namespace
  {

    template <typename Left, typename T>
    Dense<T> multiply(const Left &a, const Dense<T> &b)
    {
      const PhaseTimer timer(Phase::dense_algebra);
      count_operations(2. * a.size() * b.cols() * (std::is_same_v<T, double> ? 1 : 4));
      return a * b;
    }
  } // namespace

  Matrix product(const Matrix &a, const Matrix &b)
  {
    return multiply(a, b);
  }

  MultiVector product(const MultiVector &a, const MultiVector &b)
  {
    return multiply(a, b);
  }

  Matrix transposed_product(const Matrix &a, const Matrix &b)
  {
    return multiply(a.transpose(), b);
  }

  MultiVector transposed_product(const MultiVector &a, const MultiVector &b)
  {
    return multiply(a.transpose(), b);
  }

  Matrix gram_matrix(const Matrix &a)
  {
    const PhaseTimer timer(Phase::dense_algebra);
    count_operations(1. * a.size() * a.cols());
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(a.cols(), a.cols());
    if (a.size() > 0)
      gram.selfadjointView<Eigen::Lower>().rankUpdate(a.transpose());
    return Eigen::MatrixXd(gram.selfadjointView<Eigen::Lower>());
  }

  MultiVector column_products(const MultiVector &a, const MultiVector &b)
  {
    Assert(a.rows() == b.rows() && a.columns() == b.columns(),
           dealii::ExcMessage("The factors differ in shape."));
    MultiVector sums(1, a.columns());
    for (int i = 0; i < a.rows(); ++i)
      sums += a.row(i).binaryExpr(b.row(i),
                                  [](const Complex &x, const Complex &y) { return times(x, y); });
    return sums;
  }

  template <typename T>
  Eigenpairs<T> eigenpairs(const Dense<T> &a)
  {
    AssertDimension(a.rows(), a.columns());
    const PhaseTimer timer(Phase::dense_algebra);
    if (a.rows() == 0)
      return {};
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixX<T>> solver(
      Eigen::MatrixX<T>(0.5 * (a + a.adjoint())));
    if (solver.info() != Eigen::Success)
      throw RunError("A dense eigenvalue computation failed: its matrix is not finite.");
    std::vector<int> order(a.rows());
    std::iota(order.begin(), order.end(), 0);
    const Matrix values = solver.eigenvalues();
    std::stable_sort(order.begin(), order.end(),
                     [&](const int i, const int j)
                     { return std::abs(values(i, 0)) > std::abs(values(j, 0)); });
    return {column(values.select_rows(order)),
            Dense<T>(solver.eigenvectors()).select_columns(order)};
  }

  template Eigenpairs<double> eigenpairs(const Matrix &);
  template Eigenpairs<Complex> eigenpairs(const MultiVector &);

} // namespace cloak
