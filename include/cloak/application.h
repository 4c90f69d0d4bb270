#pragma once

namespace cloak
{
  /// The whole program, from starting MPI to the exit status. A failure is printed, and gives its
  /// status.
  int run_application(int argc, char **argv);
} // namespace cloak
