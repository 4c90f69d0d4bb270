#include <cloak/parallel/numbering.h>

#include <numeric>

namespace cloak
{
  Numbering::Numbering(Communicator ranks, const int n_owned)
    : Numbering(std::move(ranks), std::vector<std::int64_t>(n_owned))
  {
    std::iota(numbers.begin(), numbers.end(), communicator.offset(n_owned));
  }

  Numbering::Numbering(Communicator ranks, std::vector<std::int64_t> own_numbers)
    : communicator(std::move(ranks)), numbers(std::move(own_numbers)),
      n_items(std::llround(communicator.sum(count(numbers))))
  {
    if (is_whole())
      numbers = std::vector<std::int64_t>();
  }

  std::vector<int> Numbering::own_numbers_of(const int n_all) const
  {
    AssertDimension(total(n_all), n_all);
    std::vector<int> own(is_whole() ? n_all : count(numbers));
    for (int i = 0; i < count(own); ++i)
      own[i] = static_cast<int>((*this)[i]);
    return own;
  }

  Numbering Numbering::subdivided(const int n) const
  {
    Numbering finer;
    finer.communicator = communicator;
    finer.n_items = n * n_items;
    finer.numbers.reserve(n * numbers.size());
    for (const std::int64_t number : numbers)
      for (int i = 0; i < n; ++i)
        finer.numbers.push_back(n * number + i);
    return finer;
  }

  void Numbering::stream(const Matrix &own_rows,
                         const std::function<void(const Matrix &)> &visit) const
  {
    if (is_whole())
      return visit(own_rows);
    AssertDimension(own_rows.rows(), count(numbers));
    std::vector<int> order(numbers.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const int a, const int b) { return numbers[a] < numbers[b]; });
    const int width = own_rows.columns();
    const std::int64_t at_once = 1 + (1 << 19) / (width + 1);
    auto next = order.begin();
    for (std::int64_t first = 0; first < n_items; first += at_once)
    {
      const auto end =
        std::find_if(next, order.end(), [&](const int i) { return numbers[i] >= first + at_once; });
      // The last column has the row's place in the piece.
      Matrix sent(static_cast<int>(end - next), width + 1);
      for (int i = 0; next != end; ++next, ++i)
      {
        std::copy_n(own_rows.row_data(*next), width, sent.row_data(i));
        sent(i, width) = static_cast<double>(numbers[*next] - first);
      }
      const Matrix received = communicator.gather_rows(sent);
      Matrix piece(received.rows(), width);
      for (int i = 0; i < received.rows(); ++i)
        std::copy_n(received.row_data(i), width,
                    piece.row_data(static_cast<int>(received(i, width))));
      if (communicator.is_root())
        visit(piece);
    }
  }

  Matrix Numbering::gather(const Matrix &own_rows) const
  {
    const auto n = static_cast<int>(total(own_rows.rows()));
    Matrix all(n, own_rows.columns());
    all.add_rows(own_numbers_of(n), own_rows);
    return communicator.sum(std::move(all));
  }
} // namespace cloak
