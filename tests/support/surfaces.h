// Surfaces as the tests' own STL files.
#pragma once

#include <cloak/base/errors.h>
#include <cloak/formats/stl_file.h>

#include <cstring>
#include <iomanip>

namespace cloak::test
{
  /// Returns an ellipsoid about the origin with 4 n (n - 1) facets, as CAD programs make it, with
  /// flat facets at its poles.
  inline std::vector<Facet> ellipsoid(const Point &half_axes, const int n)
  {
    const auto at = [&](const int i, const int j)
    {
      const double polar = M_PI * i / n;
      const double around = M_PI * j / n;
      return Point(half_axes.cwiseProduct(Point(std::cos(polar), std::sin(polar) * std::cos(around),
                                                std::sin(polar) * std::sin(around))));
    };
    std::vector<Facet> facets;
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < 2 * n; ++j)
        facets.insert(facets.end(), {{at(i, j), at(i + 1, j), at(i + 1, j + 1)},
                                     {at(i, j), at(i + 1, j + 1), at(i, j + 1)}});
    return facets;
  }

  inline std::vector<Facet> brick(const Point &lower, const Point &upper)
  {
    std::vector<Facet> facets;
    for (int face = 0; face < 6; ++face)
    {
      const auto at = [&](const int u, const int v)
      {
        Point x;
        for (const auto &[shift, is_upper] :
             {std::pair(0, face % 2), {1, face % 2 == 0 ? v : u}, {2, face % 2 == 0 ? u : v}})
          x[(face / 2 + shift) % 3] = (is_upper != 0 ? upper : lower)[(face / 2 + shift) % 3];
        return x;
      };
      facets.insert(facets.end(), {{at(0, 0), at(1, 0), at(1, 1)}, {at(0, 0), at(1, 1), at(0, 1)}});
    }
    return facets;
  }

  inline std::string stl_text(const std::vector<Facet> &facets)
  {
    std::string content = "solid outer vertex\n";
    for (const Facet &facet : facets)
    {
      content += " facet normal 0 0 0\n  outer loop\n";
      for (const Point &x : facet)
        content += text(std::setprecision(7), "   vertex ", x[0], ' ', x[1], ' ', x[2], '\n');
      content += "  endloop\n endfacet\n";
    }
    return content + "endsolid\n";
  }

  inline std::string stl_binary(const std::vector<Facet> &facets,
                                std::string header = "solid from a binary writer")
  {
    const auto append = [&](const auto value)
    {
      header.resize(header.size() + sizeof value);
      std::memcpy(&header[header.size() - sizeof value], &value, sizeof value);
    };
    header.resize(80, ' ');
    append(static_cast<std::uint32_t>(facets.size()));
    for (const Facet &facet : facets)
    {
      for (int k = 0; k < 12; ++k)
        append(k < 3 ? 0.F : static_cast<float>(facet[k / 3 - 1][k % 3]));
      append(std::uint16_t(0));
    }
    return header;
  }
} // namespace cloak::test
