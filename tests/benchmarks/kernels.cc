// Times each hand-written kernel beside Eigen's way to do the same, at the standard problem's
// sizes. It prints both times of each, as JSON.
#include "timing.h"

#include <cloak/base/panel_product.h>
#include <cloak/base/row_kernel.h>
#include <cloak/base/sparsity_pattern.h>

#include <Eigen/SparseCore>

#include <cstdio>
#include <functional>
#include <utility>

namespace
{
  using MultiVector = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  void compare(const char *name, const std::function<void()> &ours,
               const std::function<void()> &eigens)
  {
    static const char *separator = "{";
    std::printf("%s\"%s\": [%g, %g]", std::exchange(separator, ", "), name, best_seconds(eigens),
                best_seconds(ours));
  }
} // namespace

int main()
{
  // A square of biquadratic cells, and 60 complex columns.
  constexpr int cells = 58;
  constexpr int side = 2 * cells + 1;
  constexpr int width = 120;
  std::vector<int> rows;
  std::vector<std::size_t> starts{0};
  for (int cell = 0; cell < cells * cells; ++cell)
  {
    for (int node = 0; node < 9; ++node)
      rows.push_back((cell / cells * 2 + node / 3) * side + cell % cells * 2 + node % 3);
    starts.push_back(rows.size());
  }
  const MultiVector fields = MultiVector::Random(side * side, width);
  const MultiVector shapes = MultiVector::Random(9, 9);
  MultiVector values(9, width);
  MultiVector nodal(9, width);
  compare(
    "cell values",
    [&]
    {
      for (std::size_t k = 0; k < rows.size(); k += 9)
        cloak::multiply_panel<false>(
          cloak::Strided<double>{shapes.data(), 9, 1, 9},
          cloak::ListedRows<const double>{fields.data(), width, &rows[k]},
          cloak::EvenRows<double>{values.data(), width}, 9, width);
    },
    [&]
    {
      for (std::size_t k = 0; k < rows.size(); k += 9)
      {
        for (int i = 0; i < 9; ++i)
          nodal.row(i) = fields.row(rows[k + i]);
        values.noalias() = shapes * nodal;
      }
    });

  std::shared_ptr<const cloak::SparsityPattern> pattern;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix(side * side, side * side);
  compare(
    "sparsity pattern",
    [&] { pattern = cloak::SparsityPattern::of_cliques(side * side, starts, rows); },
    [&]
    {
      std::vector<Eigen::Triplet<double>> entries;
      entries.reserve(9 * rows.size());
      for (std::size_t k = 0; k < 9 * rows.size(); ++k)
        entries.emplace_back(rows[k / 9], rows[k / 81 * 9 + k % 9], 1);
      matrix.setFromTriplets(entries.begin(), entries.end());
    });

  MultiVector loads(side * side, width);
  compare(
    "sparse product",
    [&]
    {
      for (int i = 0; i < side * side; ++i)
        cloak::combine_rows(matrix.valuePtr() + pattern->starts[i],
                            &pattern->columns[pattern->starts[i]],
                            static_cast<int>(pattern->starts[i + 1] - pattern->starts[i]),
                            fields.data(), width, &loads(i, 0), false);
    },
    [&] { loads.noalias() = matrix * fields; });
  std::puts("}");
}
