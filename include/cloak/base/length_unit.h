#pragma once

#include <string>

namespace cloak
{
  /// Its name is blank where the user gave none.
  struct LengthUnit
  {
    std::string name;
    double metres = 0;
  };
} // namespace cloak
