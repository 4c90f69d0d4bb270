#pragma once

#include <cloak/base/profile.h>
#include <cloak/solvers/gmres.h>

#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>

#include <numeric>

// Belos works on any multivector that has these traits, so it needs neither Epetra nor Tpetra.
namespace cloak
{
  /// Complex vectors as real ones, in which the two parts of a row are neighbours. A Krylov basis
  /// is used a few columns at a time, so unlike a MultiVector this is stored by columns. A copy is
  /// a view of the same entries.
  class RealColumns
  {
  public:
    /// The entries are not initialized, so a basis takes memory only as far as it is used.
    RealColumns(const Communicator &ranks, const Eigen::Index n_rows, const std::ptrdiff_t all_rows,
                const int n_columns)
      : group(ranks), global_rows(all_rows),
        storage(std::make_shared<Eigen::MatrixXd>(n_rows, n_columns)), places(n_columns)
    {
      std::iota(places.begin(), places.end(), 0);
    }

    int size() const { return count(places); }
    auto operator[](const int j) const { return storage->col(places[j]); }

    RealColumns similar(const int n_columns) const
    {
      return {group, storage->rows(), global_rows, n_columns};
    }
    RealColumns view(const std::vector<int> &columns) const
    {
      RealColumns part = *this;
      part.places.clear();
      for (const int j : columns)
        part.places.push_back(places[j]);
      return part;
    }

    /// Calls action(first, block) for each run of columns that are neighbours in memory, so that
    /// the BLAS can take them together.
    template <typename Action>
    void for_each_block(const Action &action) const
    {
      for (int first = 0, end = 1; first < size(); first = end++)
      {
        while (end < size() && places[end] == places[end - 1] + 1)
          ++end;
        action(first, storage->middleCols(places[first], end - first));
      }
    }

    MultiVector as_complex() const
    {
      MultiVector block(static_cast<int>(storage->rows() / 2), size());
      for (int j = 0; j < size(); ++j)
        block.col(j) = complex_column(j);
      return block;
    }
    void assign(const MultiVector &block) const
    {
      for (int j = 0; j < size(); ++j)
        complex_column(j) = block.col(j);
    }

    const Communicator &group;
    const std::ptrdiff_t global_rows;

  private:
    Eigen::Map<Eigen::VectorXcd> complex_column(const int j) const
    {
      return {reinterpret_cast<Complex *>((*this)[j].data()), storage->rows() / 2};
    }

    std::shared_ptr<Eigen::MatrixXd> storage;
    std::vector<int> places;
  };
} // namespace cloak

// Belos has fixed these names.
// NOLINTBEGIN(readability-identifier-naming)
template <>
class Belos::MultiVecTraits<double, cloak::RealColumns>
{
  using Columns = cloak::RealColumns;
  using Pointer = Teuchos::RCP<Columns>;
  using Small = Teuchos::SerialDenseMatrix<int, double>;

  static std::vector<int> list(const std::vector<int> &columns) { return columns; }
  static std::vector<int> list(const Teuchos::Range1D &range)
  {
    std::vector<int> columns(range.size());
    std::iota(columns.begin(), columns.end(), static_cast<int>(range.lbound()));
    return columns;
  }
  static auto entries(const Small &matrix)
  {
    return Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>(
      matrix.values(), matrix.numRows(), matrix.numCols(), Eigen::OuterStride<>(matrix.stride()));
  }

public:
  static std::ptrdiff_t GetGlobalLength(const Columns &x) { return x.global_rows; }
  static int GetNumberVecs(const Columns &x) { return x.size(); }
  static bool HasConstantStride(const Columns & /*x*/) { return false; }

  static Pointer Clone(const Columns &x, const int n)
  {
    return Teuchos::rcp(new Columns(x.similar(n)));
  }
  static Pointer CloneCopy(const Columns &x)
  {
    Pointer copy = Clone(x, x.size());
    Assign(x, *copy);
    return copy;
  }
  template <typename Index>
  static Pointer CloneCopy(const Columns &x, const Index &index)
  {
    return CloneCopy(x.view(list(index)));
  }
  template <typename Index>
  static Pointer CloneViewNonConst(const Columns &x, const Index &index)
  {
    return Teuchos::rcp(new Columns(x.view(list(index))));
  }
  template <typename Index>
  static Teuchos::RCP<const Columns> CloneView(const Columns &x, const Index &index)
  {
    return CloneViewNonConst(x, index);
  }

  static void Assign(const Columns &from, const Columns &to)
  {
    for (int j = 0; j < to.size(); ++j)
      to[j] = from[j];
  }
  template <typename Index>
  static void SetBlock(const Columns &from, const Index &index, Columns &to)
  {
    Assign(from, to.view(list(index)));
  }
  static void MvInit(Columns &x, const double value = 0)
  {
    for (int j = 0; j < x.size(); ++j)
      x[j].setConstant(value);
  }
  /// Belos asks for this only to replace a vector that depends on the others.
  static void MvRandom(Columns &x)
  {
    for (int j = 0; j < x.size(); ++j)
      x[j].setRandom();
  }

  static void MvScale(Columns &x, const std::vector<double> &factors)
  {
    for (int j = 0; j < x.size(); ++j)
      x[j] *= factors[j];
  }
  static void MvScale(Columns &x, const double factor)
  {
    MvScale(x, std::vector(x.size(), factor));
  }

  /// sum = α a + β b. A term whose factor is 0 may not be initialized.
  static void MvAddMv(const double alpha, const Columns &a, const double beta, const Columns &b,
                      Columns &sum)
  {
    for (int j = 0; j < sum.size(); ++j)
      if (beta == 0)
        sum[j] = alpha * a[j];
      else if (alpha == 0)
        sum[j] = beta * b[j];
      else
        sum[j] = alpha * a[j] + beta * b[j];
  }

  /// sum = α a weights + β sum
  static void MvTimesMatAddMv(const double alpha, const Columns &a, const Small &weights,
                              const double beta, Columns &sum)
  {
    if (beta == 0)
      MvInit(sum);
    else if (beta != 1)
      MvScale(sum, beta);
    for (int j = 0; j < sum.size(); ++j)
      a.for_each_block(
        [&](const int first, const auto &block)
        {
          sum[j].noalias() += alpha * block * entries(weights).col(j).segment(first, block.cols());
          cloak::count_operations(2. * static_cast<double>(block.size()));
        });
  }

  /// products = α aᵀ b
  static void MvTransMv(const double alpha, const Columns &a, const Columns &b, Small &products)
  {
    cloak::Matrix own(b.size(), a.size());
    for (int j = 0; j < b.size(); ++j)
      a.for_each_block(
        [&](const int first, const auto &block)
        {
          own.row(j).segment(first, block.cols()).transpose().noalias() = block.transpose() * b[j];
          cloak::count_operations(2. * static_cast<double>(block.size()));
        });
    entries(products).topLeftCorner(a.size(), b.size()) =
      alpha * a.group.sum(std::move(own)).transpose();
  }

  static void MvDot(const Columns &a, const Columns &b, std::vector<double> &products)
  {
    cloak::Vector own(a.size());
    for (int j = 0; j < a.size(); ++j)
      own[j] = a[j].dot(b[j]);
    own = a.group.sum(std::move(own));
    std::copy(std::begin(own), std::end(own), products.begin());
  }

  static void MvNorm(const Columns &x, std::vector<double> &norms,
                     [[maybe_unused]] const NormType type = TwoNorm)
  {
    Assert(type == TwoNorm, dealii::ExcMessage("GMRES needs only the Euclidean norm."));
    MvDot(x, x, norms);
    for (int j = 0; j < x.size(); ++j)
      norms[j] = std::sqrt(norms[j]);
  }

  static void MvPrint(const Columns &x, std::ostream &out)
  {
    out << x.size() << " columns of " << x.global_rows << " rows\n";
  }
};

template <>
class Belos::OperatorTraits<double, cloak::RealColumns, cloak::Multiplication>
{
public:
  static void Apply(const cloak::Multiplication &multiply, const cloak::RealColumns &x,
                    cloak::RealColumns &product, const ETrans /*transpose*/ = NOTRANS)
  {
    product.assign(multiply(x.as_complex()));
  }
  static bool HasApplyTranspose(const cloak::Multiplication & /*multiply*/) { return false; }
};
// NOLINTEND(readability-identifier-naming)
