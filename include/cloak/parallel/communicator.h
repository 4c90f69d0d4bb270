#pragma once

#include <cloak/base/dense.h>

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>

namespace cloak
{
  /// Consecutive items: one part of a list that is shared out.
  struct Range
  {
    int first = 0;
    int size = 0;

    /// Splits the range into consecutive pieces of nearly equal size, none wider than `widest`.
    std::vector<Range> pieces(int widest) const;
  };

  /// An MPI communicator with the operations that we use. The constructor, the accessors and
  /// share() are local. All other functions are collective on it.
  class Communicator
  {
  public:
    explicit Communicator(MPI_Comm existing = MPI_COMM_SELF);

    Communicator split(int colour) const;
    /// Returns the ranks that share memory with this one.
    Communicator on_this_node() const;

    MPI_Comm handle() const { return *communicator; }
    int rank() const { return own_rank; }
    int size() const { return n_ranks; }
    bool is_root() const { return own_rank == 0; }

    /// Returns this rank's part of n items that are shared out evenly.
    Range share(int n) const { return share(n, own_rank); }
    Range share(int n, int of_rank) const;

    double sum(const double value) const { return sum(Vector{value})[0]; }
    double max(double value) const;
    double min(const double value) const { return -max(-value); }
    bool any(const bool value) const { return max(value ? 1 : 0) > 0; }
    /// Returns the sum of `value` over the ranks before this one.
    std::int64_t offset(std::int64_t value) const;

    Vector sum(Vector values) const
    {
      add_up(std::begin(values), values.size());
      return values;
    }

    template <typename T>
    Dense<T> sum(Dense<T> block) const
    {
      add_up(block.real_row(0), std::size_t(block.rows()) * block.real_width());
      return block;
    }

    /// Gives every rank the root's entries. The sizes must agree already.
    template <typename T>
    void broadcast(T *entries, const std::size_t n) const
    {
      broadcast_bytes(entries, n * sizeof(T));
    }

    /// Gives every rank the root's list or string, whatever its length.
    template <typename List>
    void broadcast(List &list) const
    {
      std::size_t n = list.size();
      broadcast(&n, 1);
      if (n != list.size())
        list.resize(n);
      if (n > 0)
        broadcast(&list[0], n);
    }

    /// Concatenates the rows of all ranks in order, on the root or, with `to_all`, on every rank.
    template <typename T>
    Dense<T> gather_rows(const Dense<T> &rows, bool to_all = false) const;

    /// Returns all n columns on every rank, given the share(n) of them that each rank holds.
    template <typename T>
    Dense<T> join_columns(Dense<T> own_columns, int n) const;

    /// Sends the next sent[r] rows to each rank r. Returns the received[r] rows from each, in
    /// order.
    template <typename T>
    Dense<T> exchange_rows(const Dense<T> &rows, const std::vector<int> &sent,
                           const std::vector<int> &received) const;

    /// Runs a check that does not communicate. If it throws an InputError on any rank, all ranks
    /// throw that of the lowest one.
    void check_together(const std::function<void()> &check) const;

    /// A barrier at which a rank can wait for hours, without keeping its core busy.
    void rest_until_all_arrive() const;

    /// Returns how many rows each rank will send to this one.
    std::vector<int> exchange_counts(const std::vector<int> &sent) const;

  private:
    void add_up(double *entries, std::size_t n) const;
    void broadcast_bytes(void *bytes, std::size_t n, int sender = 0) const;
    static Communicator owning(MPI_Comm created);

    std::shared_ptr<MPI_Comm> communicator;
    int own_rank = 0;
    int n_ranks = 1;
  };

  /// How the ranks of a run share out its work. doc/architecture.md has a diagram.
  ///
  /// A *group* of ranks shares one distributed mesh and its factorizations. Every group has the
  /// same mesh. The groups share out the frequencies first, then the harmonics about an axis, and
  /// last the columns of multivectors and the samples.
  class Ranks
  {
  public:
    /// Collective on `all`.
    Ranks(const Communicator &all, int ranks_per_group, int n_frequencies, int n_harmonics = 1);

    /// The number of ways in which the groups share out each kind of work.
    struct Ways
    {
      Ways(int n_groups, int n_frequencies, int n_harmonics);

      int frequencies;
      int harmonics;
      int columns;
    };

    /// Returns the ranks that together hold one share of the columns of every frequency and
    /// harmonic. They can solve a whole problem without the others. Collective on all ranks.
    Ranks without_column_sharing() const;

    bool has_frequency(const int index) const { return index % n_frequency_sets == frequency_set; }
    /// Returns whether this is the first of the groups that work on the same frequencies.
    bool leads_its_frequencies() const { return same_frequencies.is_root(); }

    /// Gives all groups that work on the same frequencies the numbers of the first. Their solvers
    /// round differently, but their decisions and eigenvectors must agree.
    void agree(double *numbers, const std::size_t n) const
    {
      same_frequencies.broadcast(numbers, n);
    }
    /// Sums over the group, and then calls agree().
    Matrix agreed_sum(Matrix partial) const;

    Communicator world;
    /// These ranks share out the cells of the mesh.
    Communicator group;
    /// These ranks hold the same cells, one in each group. They share out all other work.
    Communicator across_groups;
    /// The frequencies are dealt into this many sets: the greatest common divisor of their number
    /// and that of the groups, so that all have the same work.
    int n_frequency_sets;
    int frequency_set;
    /// These are the parts of `across_groups` that differ only in their harmonics, or only in their
    /// columns.
    Communicator harmonic_sharers;
    Communicator column_sharers;

  private:
    Communicator same_frequencies;
  };
} // namespace cloak
