#pragma once

#include <cloak/formats/findings.h>

#include <map>

namespace cloak
{
  /// Reads a table of frequency and level in dB, and returns the levels by frequency. A frequency
  /// in kHz or MHz is converted to Hz.
  std::map<double, double> read_spectrum_table(const std::string &path, Findings &findings);
} // namespace cloak
