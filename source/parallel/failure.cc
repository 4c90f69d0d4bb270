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

    struct Handler
    {
      MPI_Comm failures = MPI_COMM_NULL;
      std::function<void(const std::string &)> listener;
    };

    Handler &handler()
    {
      static Handler instance;
      return instance;
    }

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

    void print(const Failure &failure)
    {
      std::fflush(stdout);
      std::fprintf(stderr, "Error: %s\n", failure.message.c_str());
      if (handler().listener)
        handler().listener("Error: " + failure.message);
    }

    [[noreturn]] void end_all_ranks()
    {
      const Failure failure = current_failure();
      const int status = static_cast<int>(failure.status);
      MPI_Comm failures = handler().failures;
      int rank = 0;
      int size = 1;
      MPI_Comm_rank(failures, &rank);
      MPI_Comm_size(failures, &size);

      // The lowest failed rank prints, so each failed rank tells those above it.
      MPI_Request request = MPI_REQUEST_NULL;
      for (int other = rank + 1; other < size; ++other)
      {
        MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, failures, &request);
        MPI_Request_free(&request);
      }
      MPI_Ibarrier(failures, &request);
      int all_failed = 0;
      const auto deadline = std::chrono::steady_clock::now() + patience;
      while (MPI_Test(&request, &all_failed, MPI_STATUS_IGNORE) == MPI_SUCCESS && all_failed == 0 &&
             std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));

      if (all_failed != 0)
      {
        if (rank == 0)
          print(failure);
        MPI_Finalize();
        _exit(status);
      }
      int lower_rank_failed = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, failures, &lower_rank_failed, MPI_STATUS_IGNORE);
      if (lower_rank_failed != 0)
        std::this_thread::sleep_for(2 * patience);
      print(failure);
      MPI_Abort(MPI_COMM_WORLD, status);
      _exit(status);
    }
  } // namespace

  void install_failure_handler()
  {
    MPI_Comm_dup(MPI_COMM_WORLD, &handler().failures);
    std::set_terminate(end_all_ranks);
  }

  void on_failure(std::function<void(const std::string &)> listener)
  {
    handler().listener = std::move(listener);
  }
} // namespace cloak
