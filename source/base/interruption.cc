#include <cloak/base/interruption.h>

#include <stdexcept>
#include <utility>

namespace cloak
{
  namespace
  {
    const std::function<bool()> *interruption_test = nullptr;
  }

  InterruptionScope::InterruptionScope(const std::function<bool()> &is_interrupted)
    : outer(std::exchange(interruption_test, &is_interrupted))
  {
  }

  InterruptionScope::~InterruptionScope()
  {
    interruption_test = outer;
  }

  void allow_interruption()
  {
    if (interruption_test != nullptr && *interruption_test && (*interruption_test)())
      throw std::runtime_error("The caller has interrupted the computation.");
  }
} // namespace cloak
