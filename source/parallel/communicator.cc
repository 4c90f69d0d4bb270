#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/parallel/communicator.h>

#include <chrono>
#include <numeric>
#include <thread>

namespace cloak
{
  namespace
  {
    /// MPI counts are ints, so long messages go in pieces.
    constexpr std::size_t longest_message = std::size_t(1) << 27U;

    std::vector<int> starts_of(const std::vector<int> &counts)
    {
      std::vector<int> starts(counts.size() + 1);
      std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
      return starts;
    }

    /// One row of a multivector as an MPI type, which keeps the counts small.
    class RowType
    {
    public:
      explicit RowType(const int real_width)
      {
        MPI_Type_contiguous(real_width, MPI_DOUBLE, &type);
        MPI_Type_commit(&type);
      }
      ~RowType() { MPI_Type_free(&type); }
      RowType(const RowType &) = delete;
      RowType &operator=(const RowType &) = delete;

      MPI_Datatype get() const { return type; }

    private:
      MPI_Datatype type = MPI_DATATYPE_NULL;
    };

    void count_messages(const double bytes, const double messages = 1)
    {
      profile().bytes_sent += bytes;
      profile().messages += messages;
    }

    void count_collective(const std::size_t bytes, const int n_ranks)
    {
      if (n_ranks > 1)
        count_messages(static_cast<double>(bytes), std::ceil(std::log2(n_ranks)));
    }

    Range part_of(const int n, const int part, const int n_parts)
    {
      const auto start = [&](const std::int64_t i) { return static_cast<int>(i * n / n_parts); };
      return {start(part), start(part + 1) - start(part)};
    }
  } // namespace

  std::vector<Range> Range::pieces(const int widest) const
  {
    Assert(size == 0 || widest > 0, dealii::ExcMessage("A piece must hold at least one item."));
    std::vector<Range> result(size == 0 ? 0 : (size - 1) / widest + 1);
    for (int i = 0; i < count(result); ++i)
    {
      result[i] = part_of(size, i, count(result));
      result[i].first += first;
    }
    return result;
  }

  Communicator::Communicator(MPI_Comm existing) : communicator(std::make_shared<MPI_Comm>(existing))
  {
    MPI_Comm_rank(existing, &own_rank);
    MPI_Comm_size(existing, &n_ranks);
  }

  Communicator Communicator::owning(MPI_Comm created)
  {
    Communicator result(created);
    result.communicator.reset(new MPI_Comm(created),
                              [](MPI_Comm *handle)
                              {
                                MPI_Comm_free(handle);
                                delete handle;
                              });
    return result;
  }

  Communicator Communicator::split(const int colour) const
  {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(handle(), colour, own_rank, &part);
    return owning(part);
  }

  Communicator Communicator::on_this_node() const
  {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split_type(handle(), MPI_COMM_TYPE_SHARED, own_rank, MPI_INFO_NULL, &part);
    return owning(part);
  }

  Range Communicator::share(const int n, const int of_rank) const
  {
    return part_of(n, of_rank, n_ranks);
  }

  double Communicator::max(double value) const
  {
    if (n_ranks == 1)
      return value;
    const PhaseTimer timer(Phase::communication);
    count_collective(sizeof value, n_ranks);
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handle());
    return value;
  }

  std::int64_t Communicator::offset(const std::int64_t value) const
  {
    std::int64_t including_own = 0;
    MPI_Scan(&value, &including_own, 1, MPI_INT64_T, MPI_SUM, handle());
    return including_own - value;
  }

  void Communicator::add_up(double *entries, const std::size_t n) const
  {
    if (n_ranks == 1)
      return;
    const PhaseTimer timer(Phase::communication);
    count_collective(n * sizeof(double), n_ranks);
    for (std::size_t done = 0; done < n; done += longest_message)
      MPI_Allreduce(MPI_IN_PLACE, entries + done,
                    static_cast<int>(std::min(longest_message, n - done)), MPI_DOUBLE, MPI_SUM,
                    handle());
  }

  void Communicator::broadcast_bytes(void *bytes, const std::size_t n, const int sender) const
  {
    if (n_ranks == 1)
      return;
    const PhaseTimer timer(Phase::communication);
    if (sender == own_rank)
      count_collective(n, n_ranks);
    for (std::size_t done = 0; done < n; done += longest_message)
      MPI_Bcast(static_cast<char *>(bytes) + done,
                static_cast<int>(std::min(longest_message, n - done)), MPI_BYTE, sender, handle());
  }

  template <typename T>
  Dense<T> Communicator::gather_rows(const Dense<T> &rows, const bool to_all) const
  {
    if (n_ranks == 1)
      return rows;
    const PhaseTimer timer(Phase::communication);
    const std::vector<int> counts = exchange_counts(std::vector<int>(n_ranks, rows.rows()));
    const std::vector<int> starts = starts_of(counts);
    Dense<T> all(to_all || is_root() ? starts.back() : 0, rows.columns());
    if (rows.columns() == 0)
      return all;
    const RowType row(rows.real_width());
    count_collective(rows.size() * sizeof(T), to_all ? n_ranks : 2);
    if (to_all)
      MPI_Allgatherv(rows.data(), rows.rows(), row.get(), all.data(), counts.data(), starts.data(),
                     row.get(), handle());
    else
      MPI_Gatherv(rows.data(), rows.rows(), row.get(), all.data(), counts.data(), starts.data(),
                  row.get(), 0, handle());
    return all;
  }

  template <typename T>
  Dense<T> Communicator::join_columns(Dense<T> own_columns, const int n) const
  {
    AssertDimension(own_columns.columns(), share(n).size);
    if (n_ranks == 1)
      return own_columns;
    const PhaseTimer timer(Phase::communication);
    Dense<T> all(own_columns.rows(), n);
    for (int sender = 0; sender < n_ranks; ++sender)
    {
      const Range range = share(n, sender);
      Dense<T> part = sender == own_rank ? own_columns : Dense<T>(all.rows(), range.size);
      broadcast_bytes(part.data(), part.size() * sizeof(T), sender);
      all.set_columns(range.first, part);
    }
    return all;
  }

  template <typename T>
  Dense<T> Communicator::exchange_rows(const Dense<T> &rows, const std::vector<int> &sent,
                                       const std::vector<int> &received) const
  {
    Assert(count(sent) == n_ranks && count(received) == n_ranks,
           dealii::ExcMessage("There must be a count for each rank."));
    AssertDimension(rows.rows(), starts_of(sent).back());
    const PhaseTimer timer(Phase::communication);
    const std::vector<int> sent_starts = starts_of(sent);
    const std::vector<int> received_starts = starts_of(received);
    Dense<T> result(received_starts.back(), rows.columns());
    if (rows.columns() == 0)
      return result;
    const RowType row(rows.real_width());
    // Only the ranks that have rows for each other talk. Messages between two ranks keep their
    // order, so one tag serves every exchange.
    constexpr int tag = 7141;
    std::vector<MPI_Request> requests;
    for (int other = 0; other < n_ranks; ++other)
      if (received[other] > 0)
        MPI_Irecv(result.row_data(received_starts[other]), received[other], row.get(), other, tag,
                  handle(), &requests.emplace_back());
    for (int other = 0; other < n_ranks; ++other)
      if (sent[other] > 0)
      {
        MPI_Isend(rows.row_data(sent_starts[other]), sent[other], row.get(), other, tag, handle(),
                  &requests.emplace_back());
        if (other != own_rank)
          count_messages(1. * sent[other] * rows.columns() * sizeof(T));
      }
    MPI_Waitall(count(requests), requests.data(), MPI_STATUSES_IGNORE);
    return result;
  }

  void Communicator::rest_until_all_arrive() const
  {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(handle(), &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }

  std::vector<int> Communicator::exchange_counts(const std::vector<int> &sent) const
  {
    AssertDimension(count(sent), n_ranks);
    std::vector<int> received(n_ranks);
    count_collective(n_ranks * sizeof(int), n_ranks);
    MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, handle());
    return received;
  }

  template Matrix Communicator::gather_rows(const Matrix &, bool) const;
  template MultiVector Communicator::gather_rows(const MultiVector &, bool) const;
  template Matrix Communicator::join_columns(Matrix, int) const;
  template MultiVector Communicator::join_columns(MultiVector, int) const;
  template Matrix Communicator::exchange_rows(const Matrix &, const std::vector<int> &,
                                              const std::vector<int> &) const;
  template MultiVector Communicator::exchange_rows(const MultiVector &, const std::vector<int> &,
                                                   const std::vector<int> &) const;

  void Communicator::check_together(const std::function<void()> &check) const
  {
    std::string message;
    try
    {
      check();
    }
    catch (const InputError &error)
    {
      message = error.what();
    }
    const int first = static_cast<int>(min(message.empty() ? n_ranks : own_rank));
    if (first == n_ranks)
      return;
    std::size_t length = message.size();
    broadcast_bytes(&length, sizeof length, first);
    message.resize(length);
    broadcast_bytes(message.data(), length, first);
    throw InputError(message);
  }

  Ranks::Ranks(const Communicator &all, const int ranks_per_group, const int n_frequencies,
               const int n_harmonics)
    : world(all), group(all.split(all.rank() / ranks_per_group)),
      across_groups(all.split(all.rank() % ranks_per_group)),
      n_frequency_sets(Ways(across_groups.size(), n_frequencies, n_harmonics).frequencies),
      frequency_set(across_groups.rank() % n_frequency_sets),
      same_frequencies(across_groups.split(frequency_set))
  {
    AssertDimension(all.size() % ranks_per_group, 0);
    harmonic_sharers = same_frequencies.split(
      same_frequencies.rank() / Ways(across_groups.size(), n_frequencies, n_harmonics).harmonics);
    column_sharers = same_frequencies.split(harmonic_sharers.rank());
  }

  Ranks Ranks::without_column_sharing() const
  {
    return {world.split(column_sharers.rank()), group.size(), n_frequency_sets,
            harmonic_sharers.size()};
  }

  Ranks::Ways::Ways(const int n_groups, const int n_frequencies, const int n_harmonics)
    : frequencies(std::gcd(n_groups, n_frequencies)),
      harmonics(std::min(n_groups / frequencies, n_harmonics))
  {
    while (n_groups / frequencies % harmonics != 0)
      --harmonics;
    columns = n_groups / frequencies / harmonics;
  }

  Matrix Ranks::agreed_sum(Matrix partial) const
  {
    Matrix whole = group.sum(std::move(partial));
    agree(whole.data(), whole.size());
    return whole;
  }
} // namespace cloak
