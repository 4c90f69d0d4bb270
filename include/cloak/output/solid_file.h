#pragma once

#include <cloak/wave/solid_term.h>

#include <filesystem>

namespace cloak
{
  /// Writes the solids with their displacement as vectors, for ParaView.
  void write_solid_file(const std::filesystem::path &path, const Displacements &displacements);
} // namespace cloak
