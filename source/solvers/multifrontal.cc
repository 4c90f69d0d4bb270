#include "frontal_matrix.h"

#include <cloak/base/errors.h>
#include <cloak/parallel/machine.h>
#include <cloak/solvers/multifrontal.h>

#include <variant>

namespace cloak
{
  using frontal::FrontalMatrix;
  using frontal::most_pivots;

  namespace
  {
    std::size_t doubles_of(const FrontPanel &panel)
    {
      return std::size_t(panel.n_pivots) * panel.n_rows * (panel.is_complex ? 2 : 1);
    }

    /// Frees the old entries first, so that there are never two arrays.
    template <typename Number>
    void reallocate(std::vector<Number> &entries, const std::size_t size)
    {
      if (entries.size() == size)
        return;
      entries = std::vector<Number>();
      entries.resize(size);
    }
  } // namespace

  Multifrontal::Multifrontal(const SparsityPattern &pattern, const std::vector<int> &unknown_rows,
                             const int dimension, std::vector<int> kept_rows,
                             const Precision stored_in)
    : kept(std::move(kept_rows)), fronts(find_fronts(pattern, unknown_rows, dimension, kept)),
      precision(stored_in)
  {
  }

  void Multifrontal::lay_out_panels(const SparseMatrix &matrix)
  {
    const auto has_imaginary_part = [&](const int row)
    {
      const double *parts = matrix.imaginary.data();
      return !matrix.imaginary.empty() && std::any_of(parts + matrix.pattern->starts[row],
                                                      parts + matrix.pattern->starts[row + 1],
                                                      [](const double part) { return part != 0; });
    };
    panels.clear();
    std::size_t offset = 0;
    std::size_t largest = 0;
    are_complex.clear();
    std::vector<bool> waiting;
    for (const Front &front : fronts)
    {
      bool is_complex = false;
      for (int child = 0; child < front.n_children; ++child, waiting.pop_back())
        is_complex = is_complex || waiting.back();
      is_complex =
        is_complex ||
        std::any_of(front.rows.begin(), front.rows.begin() + front.n_pivots, has_imaginary_part);
      waiting.push_back(is_complex);
      are_complex.push_back(is_complex);
      for (int first = 0; first < front.n_pivots; first += most_pivots)
      {
        const FrontPanel &panel = panels.emplace_back(
          FrontPanel{front.rows.data() + first, count(front.rows) - first,
                     std::min(most_pivots, front.n_pivots - first), is_complex, offset});
        offset += doubles_of(panel);
        largest = std::max(largest, doubles_of(panel));
      }
    }
    n_entries_stored = offset;
    reallocate(factors, (precision == Precision::full ? offset : largest) + detail::lanes);
    reallocate(rounded_factors, precision == Precision::full ? 0 : offset);
  }

  template <typename Step>
  std::optional<Triplets> Multifrontal::traverse(const SparseMatrix &matrix, const Step &step)
  {
    std::vector<int> places(matrix.pattern->rows(), -1);
    std::vector<int> scratch;
    std::vector<std::variant<FrontalMatrix<double>, FrontalMatrix<Complex>>> waiting;
    auto panel = panels.begin();
    const auto visit = [&](const Front &front, auto zero)
    {
      using T = decltype(zero);
      for (int i = 0; i < count(front.rows); ++i)
        places[front.rows[i]] = i;
      // The last front holds the interface, and is the peak of memory.
      if (&front == &fronts.back())
        make_room_for(sizeof(T) * front.rows.size() * (front.rows.size() - front.n_pivots) / 2);
      FrontalMatrix<T> dense(front, matrix, places);
      for (int child = 0; child < front.n_children; ++child, waiting.pop_back())
        if (auto *real = std::get_if<0>(&waiting.back()))
          real->pass_to(dense, places, scratch);
        else if constexpr (std::is_same_v<T, Complex>)
          std::get<1>(waiting.back()).pass_to(dense, places, scratch);
      for (const int row : front.rows)
        places[row] = -1;
      for (int first = 0; first < front.n_pivots; first += most_pivots, ++panel)
      {
        double *entries = factors.data() + (precision == Precision::full ? panel->offset : 0);
        if (!step(dense, *panel, reinterpret_cast<T *>(entries)))
          return false;
        if (precision == Precision::single)
          std::copy_n(entries, doubles_of(*panel), rounded_factors.data() + panel->offset);
      }
      waiting.emplace_back(std::move(dense));
      return true;
    };
    for (int i = 0; i < count(fronts); ++i)
      if (!(are_complex[i] ? visit(fronts[i], Complex()) : visit(fronts[i], 0.)))
        return {};

    // The fronts that still wait have no parent.
    const SparsityPattern &pattern = *matrix.pattern;
    std::size_t n_entries = 0;
    for (const int row : kept)
    {
      places[row] = 0;
      n_entries += pattern.starts[row + 1] - pattern.starts[row];
    }
    for (const auto &root : waiting)
      n_entries += std::visit([](const auto &dense) { return dense.count_entries_left(); }, root);
    Triplets left;
    left.reserve(n_entries);
    for (; !waiting.empty(); waiting.pop_back())
      std::visit([&](auto &dense) { dense.pass_to(left); }, waiting.back());
    for (const int row : kept)
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (const int other = pattern.columns[k]; other <= row && places[other] == 0)
          left.add(row, other, matrix.value(k));
    return left;
  }

  std::optional<Triplets> Multifrontal::factorize(const SparseMatrix &matrix)
  {
    lay_out_panels(matrix);
    return traverse(matrix, [](auto &dense, const FrontPanel &panel, auto *factor)
                    { return dense.eliminate(panel, factor); });
  }

  std::optional<Multifrontal::Condensed>
  Multifrontal::condense(const SparseMatrix &matrix, const SparseMatrix &form,
                         const std::vector<int> &unknown_rows, const std::vector<int> &kept_rows,
                         const int dimension)
  {
    AssertDimension(form.real.size(), matrix.real.size());
    const PhaseTimer timer(Phase::factorization);
    Multifrontal solver(*matrix.pattern, unknown_rows, dimension, kept_rows);
    const std::optional<Triplets> schur = solver.factorize(matrix);
    if (!schur)
      return {};
    const auto substitute = [](auto &dense, const FrontPanel &panel, auto *factor)
    {
      dense.substitute(panel, factor);
      return true;
    };
    std::vector<int> place(matrix.pattern->rows());
    for (int i = 0; i < count(kept_rows); ++i)
      place[kept_rows[i]] = i;
    const auto as_dense = [&](const Triplets &entries, const bool is_hermitian)
    {
      MultiVector dense(count(kept_rows), count(kept_rows));
      for (std::size_t k = 0; k < entries.values.size(); ++k)
      {
        const int i = place[entries.rows[k]];
        const int j = place[entries.columns[k]];
        dense(i, j) += entries.values[k];
        if (i != j)
          dense(j, i) += is_hermitian ? std::conj(entries.values[k]) : entries.values[k];
      }
      return dense;
    };
    return Condensed{as_dense(*schur, false),
                     as_dense(solver.traverse(form, substitute).value(), true)};
  }

  template <typename T, typename Use>
  void Multifrontal::with_factors(const FrontPanel &panel, const Use &use) const
  {
    if (precision == Precision::single)
      std::copy_n(rounded_factors.data() + panel.offset, doubles_of(panel), factors.data());
    const double *factor = factors.data() + (precision == Precision::full ? panel.offset : 0);
    if (!panel.is_complex)
      use(factor);
    else if constexpr (std::is_same_v<T, Complex>)
      use(reinterpret_cast<const Complex *>(factor));
    else
      throw RunError("A complex matrix cannot solve for real fields.");
  }

  template <typename T>
  void Multifrontal::eliminate(Dense<T> &block) const
  {
    const int width = block.real_width();
    const auto listed = [&](const int *rows) {
      return ListedRows<double>{block.real_row(0), width, rows};
    };
    const auto is_zero = [&](const int row)
    {
      return std::all_of(block.real_row(row), block.real_row(row) + width,
                         [](const double x) { return x == 0; });
    };
    for (const FrontPanel &panel : panels)
      if (const int n = panel.n_pivots; !std::all_of(panel.rows, panel.rows + n, is_zero))
        with_factors<T>(
          panel,
          [&](const auto *factor)
          {
            multiply_panel<true>(
              Strided<std::decay_t<decltype(*factor)>>{factor + n, 1, panel.n_rows, n},
              listed(panel.rows), listed(panel.rows + n), panel.n_rows - n, width);
          });
    count_operations(2. * width * static_cast<double>(n_entries_stored));
  }

  template <typename T>
  void Multifrontal::substitute(Dense<T> &block) const
  {
    const int width = block.real_width();
    Matrix solved(most_pivots, width);
    for (auto panel = panels.rbegin(); panel != panels.rend(); ++panel)
    {
      with_factors<T>(
        *panel,
        [&](const auto *factor)
        {
          multiply_panel<false>(
            Strided<std::decay_t<decltype(*factor)>>{factor, panel->n_rows, 1, panel->n_rows},
            ListedRows<double>{block.real_row(0), width, panel->rows},
            EvenRows<double>{solved.data(), width}, panel->n_pivots, width);
        });
      for (int i = 0; i < panel->n_pivots; ++i)
        std::copy_n(solved.row_data(i), width, block.real_row(panel->rows[i]));
    }
    count_operations(2. * width * static_cast<double>(n_entries_stored));
  }

  template void Multifrontal::eliminate(Matrix &) const;
  template void Multifrontal::eliminate(MultiVector &) const;
  template void Multifrontal::substitute(Matrix &) const;
  template void Multifrontal::substitute(MultiVector &) const;
} // namespace cloak
