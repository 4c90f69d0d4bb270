#include <cloak/base/errors.h>
#include <cloak/parallel/failure.h>

#include <mpi.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <thread>

namespace cloak
{
  namespace
  {
    /// How long a failed rank waits for the others to meet the same failure.
    constexpr std::chrono::seconds patience(3);

    struct Failure
    {
      std::string message;
      ExitStatus status = ExitStatus::failed;
    };

    /// deal.II wraps its explanations in a banner and a stack trace.
    std::string without_banner(const std::string &message)
    {
      const std::string marker = "Additional information:";
      const std::size_t found = message.find(marker);
      if (found == std::string::npos)
        return message;
      std::istringstream words(message.substr(found + marker.size()));
      std::string plain = "deal.II reports:";
      for (std::string word; words >> word && word != "Stacktrace:" && word.rfind("-----", 0) != 0;)
        plain += " " + word;
      return plain;
    }

    Failure current_failure()
    {
      try
      {
        if (std::current_exception())
          std::rethrow_exception(std::current_exception());
      }
      catch (const InputError &error)
      {
        return {error.what(), ExitStatus::bad_input};
      }
      catch (const std::bad_alloc &)
      {
        return {
          "Out of memory. Use more nodes with a larger Solver/Ranks per group, or a coarser mesh."};
      }
      catch (const std::exception &error)
      {
        return {without_banner(error.what())};
      }
      catch (...)
      {
        return {"A library failed without giving a reason."};
      }
      return {"The program was terminated."};
    }

    /// Returns whether all ranks have come here in time. If not, only the lowest rank that has
    /// returns at once.
    bool wait_for_all_ranks(const Communicator &failures)
    {
      MPI_Request request = MPI_REQUEST_NULL;
      for (int other = failures.rank() + 1; other < failures.size(); ++other)
      {
        MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, failures.handle(), &request);
        MPI_Request_free(&request);
      }
      MPI_Ibarrier(failures.handle(), &request);
      int all_failed = 0;
      const auto deadline = std::chrono::steady_clock::now() + patience;
      while (MPI_Test(&request, &all_failed, MPI_STATUS_IGNORE) == MPI_SUCCESS && all_failed == 0 &&
             std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
      if (all_failed != 0)
      {
        for (int other = 0; other < failures.rank(); ++other)
          MPI_Recv(nullptr, 0, MPI_BYTE, other, 0, failures.handle(), MPI_STATUS_IGNORE);
        return true;
      }
      int lower_rank_failed = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, failures.handle(), &lower_rank_failed, MPI_STATUS_IGNORE);
      if (lower_rank_failed != 0)
        std::this_thread::sleep_for(2 * patience);
      return false;
    }

    [[noreturn]] void abort_all_ranks()
    {
      const int status = static_cast<int>(report_failure(true));
      if (Communicator(MPI_COMM_WORLD).size() > 1)
        MPI_Abort(MPI_COMM_WORLD, status);
      _exit(status);
    }
  } // namespace

  void FailureHandler::rethrow_on_all_ranks(const Listener &listener) const
  {
    Failure failure = current_failure();
    const bool all_failed = wait_for_all_ranks(failures);
    if (listener && (!all_failed || failures.is_root()))
      listener(failure.message);
    if (!all_failed)
      abort_all_ranks();
    failures.broadcast(failure.message);
    failures.broadcast(&failure.status, 1);
    if (failure.status == ExitStatus::bad_input)
      throw InputError(failure.message);
    throw RunError(failure.message);
  }

  ExitStatus report_failure(const bool prints)
  {
    const Failure failure = current_failure();
    std::fflush(stdout);
    if (prints)
      std::fprintf(stderr, "Error: %s\n", failure.message.c_str());
    return failure.status;
  }

  void install_terminate_handler()
  {
    std::set_terminate(abort_all_ranks);
  }
} // namespace cloak
