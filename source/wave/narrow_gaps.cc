#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/spatial_index.h>
#include <cloak/wave/narrow_gaps.h>

namespace cloak
{
  namespace
  {
    /// The quadrature points of all ranks on lossy walls.
    struct WallSamples
    {
      WallSamples(const Discretization &space, const Physics &physics)
      {
        Matrix own(count(space.wall_points()), 7);
        int n = 0;
        for (const WallPoint &point : space.wall_points())
          if (physics.walls.at(point.boundary_id)->needs_host())
            own.row(n++) << point.position.transpose(), point.normal.transpose(),
              std::pow(point.weight / space.domain().symmetry().weight(point.position),
                       1. / (space.dimension() - 1));
        const Matrix all = space.group().gather_rows(Matrix(own.topRows(n)), true);
        for (const auto row : all.rowwise())
        {
          positions.emplace_back(row[0], row[1], row[2]);
          normals.emplace_back(row[3], row[4], row[5]);
          spacings.push_back(row[6]);
        }
      }

      /// Returns the width of the fluid between two points whose walls face each other, or else
      /// infinity.
      double gap(const int i, const int j) const
      {
        const Point span = positions[j] - positions[i];
        const double across = dot(span, normals[j]);
        // The two sides of a thin plate have the same points, and no fluid between them.
        const double least = 1e-6 * spacings[i];
        const bool faces = dot(normals[i], normals[j]) < -0.8 && across > least &&
                           -dot(span, normals[i]) > least &&
                           norm(span - across * normals[j]) < spacings[i];
        return faces ? (across - dot(span, normals[i])) / 2 : HUGE_VAL;
      }

      std::vector<Point> positions;
      std::vector<Point> normals;
      std::vector<double> spacings;
    };
  } // namespace

  std::vector<std::string> narrow_gap_warnings(const Discretization &space, const Physics &physics,
                                               const double lowest_frequency)
  {
    const MediumSettings &host = physics.exterior;
    if (!host.wall_loss)
      return {};
    const double layer = host.viscous_layer(2 * pi * lowest_frequency / host.sound_speed);
    const WallSamples walls(space, physics);
    const SpatialIndex index(walls.positions);
    double narrowest = fewest_layers_in_gap * layer;
    std::optional<Point> place;
    for (int i = 0; i < count(walls.positions); ++i)
    {
      const double reach = narrowest + walls.spacings[i];
      const Point corner(reach, reach, reach);
      for (const int j :
           index.overlapping({walls.positions[i] - corner, walls.positions[i] + corner}))
        if (const double gap = walls.gap(i, j); gap < narrowest)
        {
          narrowest = gap;
          place = 0.5 * (walls.positions[i] + walls.positions[j]);
        }
    }
    if (!place)
      return {};
    return {text("The gap at ", point_text(*place, space.dimension()), " is only about ",
                 rounded_text(narrowest, 2), " wide, and the viscous layer on each wall is ",
                 rounded_text(layer, 2), " thick. Waves/Wall loss holds for gaps of at least ",
                 fewest_layers_in_gap,
                 " layers, so the loss there is wrong. Widen the gap, or close it.")};
  }
} // namespace cloak
