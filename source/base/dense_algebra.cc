#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/profile.h>

#include <numeric>

// The Fortran names reach the optimized BLAS. The C names may bind to GSL's slow one, which deal.II
extern "C"
{
  void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
              const double *, const int *, const double *, const int *, const double *, double *,
              const int *);
  void zgemm_(const char *, const char *, const int *, const int *, const int *,
              const cloak::Complex *, const cloak::Complex *, const int *, const cloak::Complex *,
              const int *, const cloak::Complex *, cloak::Complex *, const int *);
  void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
              const int *, const double *, double *, const int *);
  void dsyev_(const char *, const char *, const int *, double *, const int *, double *, double *,
              const int *, int *);
  void zheev_(const char *, const char *, const int *, cloak::Complex *, const int *, double *,
              cloak::Complex *, const int *, double *, int *);
  void dpotrf_(const char *, const int *, double *, const int *, int *);
  void dpotrs_(const char *, const int *, const int *, const double *, const int *, double *,
               const int *, int *);
  void dgels_(const char *, const int *, const int *, const int *, double *, const int *, double *,
              const int *, double *, const int *, int *);
}

namespace cloak
{
  namespace
  {
    constexpr int workspace_per_row = 66;

    void check(const int status, const std::string &operation)
    {
      if (status != 0)
        throw RunError("A dense " + operation + " failed (LAPACK status " + std::to_string(status) +
                       "): its matrix is singular or not finite.");
    }

    double conjugated(const double value)
    {
      return value;
    }
    Complex conjugated(const Complex &value)
    {
      return std::conj(value);
    }

    /// BLAS stores by columns and so sees each block transposed: c = a b becomes cᵀ = bᵀ aᵀ.
    template <typename T>
    Dense<T> multiply(const Dense<T> &a, const bool transpose_a, const Dense<T> &b)
    {
      const PhaseTimer timer(Phase::dense_algebra);
      Dense<T> c(transpose_a ? a.columns() : a.rows(), b.columns());
      const int m = c.columns();
      const int n = c.rows();
      const int k = b.rows();
      const int stride = a.columns();
      if (m == 0 || n == 0 || k == 0)
        return c;
      const T one = 1;
      const T zero = 0;
      const char *form = transpose_a ? "T" : "N";
      if constexpr (std::is_same_v<T, double>)
        dgemm_("N", form, &m, &n, &k, &one, b.row(0), &m, a.row(0), &stride, &zero, c.row(0), &m);
      else
        zgemm_("N", form, &m, &n, &k, &one, b.row(0), &m, a.row(0), &stride, &zero, c.row(0), &m);
      count_operations(2. * m * n * k * (std::is_same_v<T, double> ? 1 : 4));
      return c;
    }
  } // namespace

  template <typename T>
  Dense<T> product(const Dense<T> &a, const Dense<T> &b)
  {
    return multiply(a, false, b);
  }

  Block product(const Block &a, const Matrix &b)
  {
    Block complex_b(b.rows(), b.columns());
    std::copy(b.begin(), b.end(), complex_b.begin());
    return product(a, complex_b);
  }

  template <typename T>
  Dense<T> transposed_product(const Dense<T> &a, const Dense<T> &b)
  {
    return multiply(a, true, b);
  }

  Matrix gram_matrix(const Matrix &a)
  {
    const PhaseTimer timer(Phase::dense_algebra);
    const int n = a.columns();
    const int k = a.rows();
    Matrix gram(n, n);
    if (n == 0 || k == 0)
      return gram;
    const double one = 1;
    const double zero = 0;
    dsyrk_("U", "N", &n, &k, &one, a.row(0), &n, &zero, gram.row(0), &n);
    count_operations(1. * n * n * k);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < i; ++j)
        gram(j, i) = gram(i, j);
    return gram;
  }

  template <typename T>
  Dense<T> transposed(const Dense<T> &a)
  {
    Dense<T> result(a.columns(), a.rows());
    for (int i = 0; i < a.rows(); ++i)
      for (int j = 0; j < a.columns(); ++j)
        result(j, i) = a(i, j);
    return result;
  }

  template <typename T>
  Eigenpairs<T> eigenpairs(const Dense<T> &a)
  {
    const PhaseTimer timer(Phase::dense_algebra);
    const int n = a.rows();
    Eigenpairs<T> pairs{Vector(n), Dense<T>(n, n)};
    if (n == 0)
      return pairs;
    Dense<T> by_columns(n, n);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        by_columns(j, i) = 0.5 * (a(i, j) + conjugated(a(j, i)));

    const int work_size = workspace_per_row * n;
    std::vector<T> work(work_size);
    std::vector<double> values(n);
    int status = 0;
    if constexpr (std::is_same_v<T, double>)
      dsyev_("V", "U", &n, by_columns.row(0), &n, values.data(), work.data(), &work_size, &status);
    else
    {
      std::vector<double> real_work(work_size);
      zheev_("V", "U", &n, by_columns.row(0), &n, values.data(), work.data(), &work_size,
             real_work.data(), &status);
    }
    check(status, "eigenvalue computation");

    std::vector<int> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int i, const int j)
                     { return std::abs(values[i]) > std::abs(values[j]); });
    for (int j = 0; j < n; ++j)
      pairs.values[j] = values[order[j]];
    pairs.vectors = transposed(by_columns.select_rows(order));
    return pairs;
  }

  Cholesky::Cholesky(Matrix a, const double shift) : factor(std::move(a))
  {
    const PhaseTimer timer(Phase::dense_algebra);
    const int n = factor.rows();
    for (int i = 0; i < n; ++i)
      factor(i, i) += shift;
    int status = 0;
    if (n > 0)
      dpotrf_("L", &n, factor.row(0), &n, &status);
    check(status, "Cholesky factorization");
  }

  Vector Cholesky::solve(Vector right_side) const
  {
    const PhaseTimer timer(Phase::dense_algebra);
    const int n = factor.rows();
    const int one = 1;
    int status = 0;
    if (n > 0)
      dpotrs_("L", &n, &one, factor.row(0), &n, &right_side[0], &n, &status);
    check(status, "solve");
    return right_side;
  }

  Vector least_squares(const Matrix &a, Vector b)
  {
    Matrix by_columns = transposed(a);
    const int m = a.rows();
    const int n = a.columns();
    const int one = 1;
    const int work_size = workspace_per_row * m;
    std::vector<double> work(work_size);
    int status = 0;
    dgels_("N", &m, &n, &one, by_columns.row(0), &m, &b[0], &m, work.data(), &work_size, &status);
    check(status, "least-squares fit");
    return {&b[0], static_cast<std::size_t>(n)};
  }

  template Matrix product(const Matrix &, const Matrix &);
  template Block product(const Block &, const Block &);
  template Matrix transposed_product(const Matrix &, const Matrix &);
  template Block transposed_product(const Block &, const Block &);
  template Matrix transposed(const Matrix &);
  template Block transposed(const Block &);
  template Eigenpairs<double> eigenpairs(const Matrix &);
  template Eigenpairs<Complex> eigenpairs(const Block &);
} // namespace cloak
