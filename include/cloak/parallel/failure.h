#pragma once

#include <functional>
#include <string>

namespace cloak
{
  /// Makes an uncaught exception on any rank end all ranks with one message and the right exit
  /// status. Nothing above the throw may catch it: unwinding would run destructors that wait for
  /// other ranks. Collective, after MPI has started.
  void install_failure_handler();

  /// Also gives the message of a failure to this function, on the rank that prints it.
  void on_failure(std::function<void(const std::string &)> listener);
} // namespace cloak
