#pragma once

#include <filesystem>
#include <optional>

namespace cloak
{
  /// Copies the design, checkpoints and results that a directory holds into a new folder earlier-N
  /// in it, and returns that. Fields and figures are quickly made again, and are not kept.
  std::optional<std::filesystem::path> keep_earlier_run(const std::filesystem::path &directory);
} // namespace cloak
