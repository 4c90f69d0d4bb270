#include <cloak/fem/point_values.h>
#include <cloak/geometry/level_contours.h>
#include <cloak/geometry/part_outlines.h>
#include <cloak/parts/material_outlines.h>
#include <cloak/parts/solid_parts_law.h>

namespace cloak
{
  MaterialOutlines::MaterialOutlines(const Discretization &space, Polygons cloak_region,
                                     const DesignSettings &design)
    : cloak(std::move(cloak_region)),
      cell(std::sqrt(area_of(cloak) / space.group().sum(space.n_cloak_cells()))),
      feature(std::max(1.5 * cell, design.feature_size / 3)), discretization(space),
      middle((design.material.lower_bound + design.material.upper_bound) / 2)
  {
  }

  Polygons MaterialOutlines::of_cells(const Vector &tau) const
  {
    AssertDimension(count(tau), discretization.n_cloak_cells());
    const Communicator &group = discretization.group();
    const std::vector<Point> centres = gather_points(group, discretization.cell_centres());
    Matrix cells(count(tau), 2);
    for (int c = 0; c < count(tau); ++c)
      cells.row(c) << discretization.mesh_measure(c), tau[c];
    cells = group.gather_rows(cells, true);
    std::vector<Box> reaches;
    Box all;
    double upper_area = 0;
    for (int c = 0; c < cells.rows(); ++c)
    {
      reaches.push_back(Box{centres[c], centres[c]}.grown(3 * std::sqrt(cells(c, 0)), 2));
      all.include(reaches.back().lower);
      all.include(reaches.back().upper);
      upper_area += cells(c, 1) > middle ? cells(c, 0) : 0;
    }
    const SpatialIndex index(reaches);

    // A Gaussian of this width, in cells, is the narrowest that outvotes a single cell.
    constexpr double width = 0.6;
    const auto vote = [&](const Point &point)
    {
      double sum = 0;
      double weights = 0;
      for (const int c : index.overlapping({point, point}))
      {
        const double weight =
          std::exp(-(point - centres[c]).squaredNorm() / (2 * width * width * cells(c, 0)));
        sum += cells(c, 1) > middle ? weight : -weight;
        weights += weight;
      }
      return weights > 0 ? sum / weights : -1;
    };
    const Polygons smooth = cleaned(level_contours(vote, all, cell / 3));

    // Smoothing favours the commoner material, so the border is moved back by bisection.
    upper_area *= area_of(cloak) / cells.col(0).sum();
    Polygons best = smooth;
    double shift = 0;
    for (int halving = 2; halving < 9; ++halving)
    {
      const double lack = upper_area - area_of(intersected(cloak, drawing(best)));
      if (std::abs(lack) <= 2e-3 * std::min(upper_area, area_of(cloak) - upper_area))
        break;
      shift += std::copysign(std::ldexp(cell, -halving), lack);
      best = cleaned(grown_union(smooth, shift, 0.01 * cell));
    }
    return best;
  }

  Polygons MaterialOutlines::cleaned(const Polygons &outlines) const
  {
    Polygons large;
    for (const Polygon &loop : united(outlines))
      if (std::abs(signed_area(loop)) > pi / 4 * feature * feature)
        large.push_back(evenly_spaced(loop, feature / 6));
    return large;
  }

  Polygons MaterialOutlines::drawing(const Polygons &outlines) const
  {
    return drawn(outlines, feature);
  }

  MaterialEdgeMap::MaterialEdgeMap(const Discretization &space, const MaterialField &cell_material,
                                   const DesignSettings &design, const Polygons &outlines,
                                   const double feature, const double limit)
    : edges(space.cell_centres(), outlines, {}, feature, limit), at_points(cell_material),
      lower(design.material.lower_bound), range(design.material.upper_bound - lower),
      widths(space.n_cloak_cells()), slopes(widths.size())
  {
    for (int c = 0; c < count(widths); ++c)
      widths[c] = std::sqrt(space.mesh_measure(c));
  }

  Vector MaterialEdgeMap::material(const Vector &x)
  {
    Vector tau = edges.material(x) / widths;
    for (int c = 0; c < count(tau); ++c)
    {
      slopes[c] = range * smooth_step(1, tau[c]) / widths[c];
      tau[c] = lower + range * smooth_step(0, tau[c]);
    }
    return at_points(tau);
  }

  Matrix MaterialEdgeMap::pull_back(const Matrix &loads) const
  {
    Matrix by_distance = loads;
    by_distance.array().colwise() *= view(slopes).array();
    return edges.pull_back(by_distance);
  }
} // namespace cloak
