#pragma once

#include <cloak/base/errors.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Brings the ranks of a communicator together after an exception, so that none waits for ever.
  class FailureHandler
  {
  public:
    /// Collective. The ranks agree on a communicator of their own, which no failed operation has
    /// used.
    explicit FailureHandler(const Communicator &ranks) : failures(ranks.split(0)) {}

    using Listener = std::function<void(const std::string &message)>;

    /// Call this while an exception is handled. If all ranks call it within a few seconds, they all
    /// throw the first rank's failure as an InputError or a RunError. Otherwise some ranks wait for
    /// this one in a collective operation, so it prints the failure and aborts MPI. The listener
    /// hears the message on one rank.
    [[noreturn]] void rethrow_on_all_ranks(const Listener &listener = nullptr) const;

  private:
    Communicator failures;
  };

  /// Prints the exception that is being handled, if `prints` is set, and returns its exit status.
  ExitStatus report_failure(bool prints);

  /// Makes an exception that cannot be caught, such as one in a library's thread, end all ranks
  /// with a message.
  void install_terminate_handler();

  /// Returns whether an exception is unwinding the stack on one of several ranks. A destructor must
  /// then not communicate, since the other ranks may be anywhere.
  inline bool is_failing_among(const Communicator &ranks)
  {
    return ranks.size() > 1 && std::uncaught_exceptions() > 0;
  }
} // namespace cloak
