// This file decides which of a drawing's lines, bands and fills are the edges of solid matter.
#pragma once

#include <cloak/formats/dxf_file.h>
#include <cloak/formats/outline_file.h>

namespace cloak
{
  /// Returns the closed loops that a drawing shows, each counter-clockwise. They come from its
  /// continuous lines, the edges of its wide lines, and the edges of fills that have no outline.
  /// The profile of a body of revolution is closed along its axis.
  std::vector<Outline> loops_of(const Drawing &drawing, const std::string &path, bool is_profile,
                                Findings &findings);
} // namespace cloak
