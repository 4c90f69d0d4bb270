#pragma once

#include <memory>

namespace cloak
{
  /// OpenBLAS tries for ever to map its buffer, and MPI dies without a clear word. So this ends the
  /// run unless a limit on the memory leaves room for both.
  void refuse_tight_memory_limit();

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
