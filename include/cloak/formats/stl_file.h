#pragma once

#include <cloak/base/point.h>

#include <array>
#include <string>

namespace cloak
{
  using Facet = std::array<Point, 3>;

  constexpr int most_facets = 500000;

  /// Returns the facets in the bytes of an STL file, text or binary. Their stated normals are not
  /// used. The path serves in messages.
  std::vector<Facet> parse_stl(const std::string &bytes, const std::string &path);

  std::vector<Facet> read_stl_file(const std::string &path);
} // namespace cloak
