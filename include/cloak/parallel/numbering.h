#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// The numbers of the items, such as cells, that this rank holds. The ranks of a group have each
  /// number from 0 to total() - 1 once. Files and random numbers go by them, and so do not depend
  /// on the partition. A lone rank has all items in order.
  class Numbering
  {
  public:
    /// For any number of items that one rank has to itself.
    Numbering() = default;
    /// Each rank's items follow those of the rank before. The constructors are collective.
    Numbering(Communicator ranks, int n_owned);
    Numbering(Communicator ranks, std::vector<std::int64_t> own_numbers);

    const Communicator &group() const { return communicator; }
    std::int64_t operator[](const int item) const { return is_whole() ? item : numbers[item]; }
    /// Returns the number of items on all ranks, given that on this one.
    std::int64_t total(const int n_owned) const { return is_whole() ? n_owned : n_items; }
    /// Returns the numbers of this rank's items, given that of all items.
    std::vector<int> own_numbers_of(int n_all) const;

    /// Returns the numbering in which n consecutive items replace each one.
    Numbering subdivided(int n) const;

    /// Shows the group's root the rows of all ranks in the order of their numbers, a few megabytes
    /// at a time. Collective.
    void stream(const Matrix &own_rows, const std::function<void(const Matrix &)> &visit) const;
    /// Returns all rows in that order on every rank. Collective.
    Matrix gather(const Matrix &own_rows) const;

  private:
    bool is_whole() const { return communicator.size() == 1; }

    Communicator communicator;
    std::vector<std::int64_t> numbers;
    std::int64_t n_items = 0;
  };
} // namespace cloak
