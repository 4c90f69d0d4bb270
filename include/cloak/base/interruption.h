#pragma once

#include <functional>

namespace cloak
{
  /// While it lives, allow_interruption() asks its function whether to give up.
  class InterruptionScope
  {
  public:
    /// The function may be empty, and must outlive this object.
    explicit InterruptionScope(const std::function<bool()> &is_interrupted);
    ~InterruptionScope();
    InterruptionScope(const InterruptionScope &) = delete;
    InterruptionScope &operator=(const InterruptionScope &) = delete;

  private:
    const std::function<bool()> *outer;
  };

  /// Throws if the library's caller wants to give up. Long computations call this often. The
  /// exception is no RunError, so that nothing takes it for a failure that it could mend.
  void allow_interruption();
} // namespace cloak
