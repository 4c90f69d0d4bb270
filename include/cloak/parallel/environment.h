#pragma once

#include <memory>

namespace cloak
{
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
