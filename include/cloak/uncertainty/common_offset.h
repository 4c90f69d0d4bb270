#pragma once

#include <cloak/uncertainty/random_input.h>

namespace cloak
{
  /// Returns the kind of error that is the same in the whole cloak. A wrong kerf moves all edges
  /// alike, and a batch of material is off by the same amount everywhere.
  RandomInputType common_offset_type();
} // namespace cloak
