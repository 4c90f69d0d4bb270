#pragma once

#include <memory>

namespace cloak
{
  /// OpenBLAS tries for ever to map its buffer, and MPI dies without a clear word. So this ends the
  /// run unless a limit on the memory leaves room for both.
  void refuse_tight_memory_limit();

  /// Holds SIGTERM back from this thread and from those that it starts, or lets it through again.
  /// The libraries' threads are started while it is held, so that only the main one ever takes it.
  void hold_termination_signal(bool held);

  /// Refuses a process that a launcher started as one of several, but that MPI left alone. Each
  /// would solve the whole problem, and write over the others' results.
  void refuse_lone_task(int n_ranks);

  /// Starts MPI and the libraries on it for the rest of the process, unless MPI is running already.
  void start_libraries_if_needed();

  /// Starts and ends MPI and the libraries on it, with one thread a rank.
  class Environment
  {
  public:
    Environment(int argc, char **argv);
    ~Environment();
    Environment(const Environment &) = delete;
    Environment &operator=(const Environment &) = delete;

  private:
    struct Libraries;
    std::unique_ptr<Libraries> libraries;
  };
} // namespace cloak
