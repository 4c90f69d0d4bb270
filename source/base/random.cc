#include <cloak/base/random.h>

#include <Random123/boxmuller.hpp>
#include <Random123/philox.h>

namespace cloak
{
  void RandomNormals::fill(const std::int64_t sample, const std::int64_t cell, double *values,
                           const int n) const
  {
    using Generator = r123::Philox4x64;
    const Generator::key_type key = {{seed, static_cast<std::uint64_t>(stream)}};
    Generator::ctr_type bits = {};
    for (int i = 0; i < n; i += 2)
    {
      if (i % 4 == 0)
        bits = Generator()({{static_cast<std::uint64_t>(sample), static_cast<std::uint64_t>(cell),
                             static_cast<std::uint64_t>(i), 0}},
                           key);
      const auto pair = r123::boxmuller(bits[i % 4], bits[i % 4 + 1]);
      values[i] = pair.x;
      if (i + 1 < n)
        values[i + 1] = pair.y;
    }
  }

  double RandomNormals::operator()(const std::int64_t sample, const std::int64_t cell) const
  {
    double value = 0;
    fill(sample, cell, &value, 1);
    return value;
  }
} // namespace cloak
