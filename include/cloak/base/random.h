#pragma once

#include <cstdint>

namespace cloak
{
  /// The purposes of random numbers. Each has its own stream, so that validation never sees the
  /// optimizer's samples.
  enum class Stream : std::uint64_t
  {
    probes,
    optimization,
    validation,
    design,
    refill,
    modes,
    checks,
    pictures
  };

  /// Returns a stream for the library's caller, which is none of those above.
  inline Stream stream_of_caller(const std::uint32_t seed)
  {
    return static_cast<Stream>((std::uint64_t(1) << 32U) + seed);
  }

  /// Standard normal numbers that depend on the seed, the stream, the sample and the cell, and on
  /// nothing else.
  struct RandomNormals
  {
    /// Writes the first n numbers of a sample and a cell. The cell's number is global, so that the
    /// partition does not matter.
    void fill(std::int64_t sample, std::int64_t cell, double *values, int n) const;
    double operator()(std::int64_t sample, std::int64_t cell) const;

    std::uint64_t seed;
    Stream stream;
  };
} // namespace cloak
