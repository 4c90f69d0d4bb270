#pragma once

#include <cloak/base/dense.h>

#include <mpi.h>

#include <cstdint>
#include <memory>

namespace cloak
{
  /// Consecutive items: one part of a list that is shared out.
  struct Range
  {
    int first = 0;
    int size = 0;

    /// Consecutive pieces of nearly equal size, none wider than given.
    std::vector<Range> pieces(int widest) const;
  };

  /// An MPI communicator with the collective operations that we use. Each is free on a single rank.
  class Communicator
  {
  public:
    explicit Communicator(MPI_Comm existing = MPI_COMM_SELF);

    Communicator split(int colour) const;
    /// The ranks that share memory with this one.
    Communicator on_this_node() const;

    MPI_Comm handle() const { return *communicator; }
    int rank() const { return own_rank; }
    int size() const { return n_ranks; }
    bool is_root() const { return own_rank == 0; }

    /// This rank's part of n items.
    Range share(int n) const { return share(n, own_rank); }
    Range share(int n, int of_rank) const;

    double sum(const double value) const { return sum(Vector{value})[0]; }
    double max(double value) const;
    double min(const double value) const { return -max(-value); }
    bool any(const bool value) const { return max(value ? 1 : 0) > 0; }
    /// The sum over the ranks before this one.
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

    /// The rows of all ranks in order, on the root or on every rank.
    template <typename T>
    Dense<T> gather_rows(const Dense<T> &rows, bool to_all = false) const;

    /// The whole of a block of n columns of which each rank holds its share().
    template <typename T>
    Dense<T> join_columns(Dense<T> own_columns, int n) const;

    /// Sends consecutive rows to each rank, and returns those received, in order of rank.
    template <typename T>
    Dense<T> exchange_rows(const Dense<T> &rows, const std::vector<int> &sent,
                           const std::vector<int> &received) const;

    /// How many rows each rank will send to this one.
    std::vector<int> exchange_counts(const std::vector<int> &sent) const;

  private:
    void add_up(double *entries, std::size_t n) const;
    void broadcast_bytes(void *bytes, std::size_t n, int sender = 0) const;
    static Communicator owning(MPI_Comm created);

    std::shared_ptr<MPI_Comm> communicator;
    int own_rank = 0;
    int n_ranks = 1;
  };

  /// The ranks of a run. A group shares one distributed mesh and its factorizations. The groups
  /// share out the frequencies first, and then the harmonics about an axis. Those that are left
  /// with the same of both are a team, and share out columns and samples.
  struct Ranks
  {
    Ranks(const Communicator &all, int ranks_per_group, int n_frequencies, int n_harmonics = 1);

    /// The most that divide the peers, and each have a harmonic.
    static int count_partners(int n_peers, int n_harmonics);

    /// This rank's *crew*: one group from each team, which hold all frequencies and harmonics
    /// between them.
    Ranks crew() const;

    bool has_frequency(const int index) const { return index % n_teams == team_index; }

    /// Sums over the group, and makes the result the same to the last bit in all its
    /// peers. Decisions and eigenvectors that follow from it then agree too.
    Matrix agreed_sum(Matrix partial) const;

    Communicator world;
    Communicator group;
    /// The ranks that hold the same cells, one from each group.
    Communicator across;
    /// The greatest common divisor of groups and frequencies, so that all have the same work.
    int n_teams;
    int team_index;
    /// The part of `across` that works on the same frequencies.
    Communicator peers;
    /// The peers that hold all harmonics between them, and those that hold the same ones.
    Communicator partners;
    Communicator team;
  };
} // namespace cloak
