#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/design/starts.h>
#include <cloak/fem/point_values.h>

namespace cloak
{
  namespace
  {
    std::vector<Point> rim_nodes(const Discretization &space)
    {
      std::vector<bool> is_cloaks(space.n_cells());
      for (const int cell : space.cloak_cells())
        is_cloaks[cell] = true;
      Matrix only_cloak = Matrix::Ones(space.layout()->rows(), 1);
      for (int cell = 0; cell < space.n_cells(); ++cell)
        for (int i = 0; i < space.nodes_per_cell() && !is_cloaks[cell]; ++i)
          only_cloak(space.rows_of(cell)[i], 0) = 0;
      space.layout()->take_minimum(only_cloak);

      const std::vector<Point> positions = space.node_positions();
      std::vector<Point> nodes;
      for (int cell = 0; cell < space.n_cells(); ++cell)
        for (int i = 0; i < space.nodes_per_cell() && is_cloaks[cell]; ++i)
          if (const int row = space.rows_of(cell)[i]; only_cloak(row, 0) == 0)
            nodes.push_back(positions[row]);
      return gather_points(space.group(), nodes);
    }

    std::vector<Point> wall_places(const Discretization &space)
    {
      std::vector<Point> places;
      for (const WallPoint &point : space.wall_points())
        places.push_back(point.position);
      return gather_points(space.group(), places);
    }
  } // namespace

  CloakDepth::Surface::Surface(std::vector<Point> all_points)
    : points(std::move(all_points)), index(points)
  {
  }

  double CloakDepth::Surface::distance(const Point &point) const
  {
    return points.empty() ? HUGE_VAL : norm(points[index.nearest(point)] - point);
  }

  CloakDepth::CloakDepth(const Discretization &space)
    : rim(rim_nodes(space)), walls(wall_places(space))
  {
    for (const Point &centre : space.cell_centres())
      deepest = std::max(deepest, rim.distance(centre));
    deepest = std::min(space.group().max(deepest), norm(space.cloak_box().extent()));
  }

  double CloakDepth::ramp(const Point &point) const
  {
    const double inside = std::min(rim.distance(point), deepest);
    const double outward = 1 - inside / std::min(deepest, inside + walls.distance(point));
    return 1 - outward * (1 + outward) / 2;
  }

  std::string Start::description() const
  {
    if (at_obstacle == at_rim)
      return at_rim == 0 ? "zero" : "uniform " + rounded_text(at_rim, 3);
    return text("ramp from ", rounded_text(at_obstacle, 3), " inside to ", rounded_text(at_rim, 3),
                " at the rim");
  }

  std::vector<Start> choose_starts(const StartRange &range, const int n)
  {
    // Beyond this, a start would reflect most of the wave, whatever the bounds allow.
    const double farthest = 1.2 * range.scale;
    const double down = std::max(range.lower - range.zero, -farthest);
    const double up = std::min(range.upper - range.zero, farthest);

    std::vector<Start> starts;
    double least_difference = 0.04 * (up - down);
    const auto add = [&](const Start &start)
    {
      const auto is_alike = [&](const Start &other)
      {
        return std::abs(start.at_rim - other.at_rim) < least_difference &&
               std::abs(start.at_obstacle - other.at_obstacle) < least_difference;
      };
      if (count(starts) < n && std::none_of(starts.begin(), starts.end(), is_alike))
        starts.push_back(start);
    };
    const auto add_layer = [&](const double value)
    {
      const double level = std::clamp(value, range.zero + 0.8 * down, range.zero + 0.8 * up);
      if (!std::isnan(value))
        add({level, level});
    };
    const auto add_ramp = [&](const double height) { add({range.zero, range.zero + height}); };

    add_layer(range.zero);
    add_ramp(1.35 * down);
    add_layer(range.zero + 0.5 * up);
    add_layer(range.gains_period);
    add_ramp(0.8 * up);
    add_ramp(0.8 * down);
    add_layer(range.loses_period);
    add_layer(range.zero + 0.5 * down);
    add_ramp(1.35 * up);
    // Steps of the golden ratio fill a range evenly, however many are taken.
    for (int k = 1; count(starts) < n; ++k, least_difference *= 0.97)
    {
      const double height = down + (up - down) * std::fmod(0.6180339887 * k, 1);
      add_layer(range.zero + 0.8 * height);
      add_ramp(1.6 * height);
    }
    return starts;
  }

  Vector start_at(const std::vector<Point> &points, const Start &start, const StartRange &range,
                  const CloakDepth &depth, const double wavelength, const RandomNormals &random)
  {
    constexpr int n_ripples = 16;
    const double amplitude = 1e-3 * std::min(range.scale, range.upper - range.lower);
    Vector values(points.size());
    for (int i = 0; i < count(points); ++i)
      values[i] = start.at_rim + (start.at_obstacle - start.at_rim) * depth.ramp(points[i]);
    for (int ripple = 1; ripple <= n_ripples; ++ripple)
    {
      const Point wave_vector =
        2 * pi / wavelength * Point(random(ripple, 0), random(ripple, 1), random(ripple, 2));
      const double phase = 2 * pi * random(ripple, 3);
      for (int i = 0; i < count(points); ++i)
        values[i] += amplitude * std::sin(dot(wave_vector, points[i]) + phase);
    }
    for (double &value : values)
      value = std::clamp(value, range.lower, range.upper);
    return values;
  }
} // namespace cloak
