#pragma once

#include <string>

namespace cloak
{
  /// The unit of all lengths. Its name is blank if the user gave none.
  struct LengthUnit
  {
    std::string name;
    double metres = 0;
  };
} // namespace cloak
