#include <cloak/base/profile.h>
#include <cloak/base/random.h>
#include <cloak/base/row_kernel.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/level_contours.h>
#include <cloak/parts/solid_parts_law.h>
#include <cloak/parts/spline_weights.h>
#include <cloak/parts/topology_map.h>

namespace cloak
{
  TopologyMap::TopologyMap(const Discretization &space, const PartScales &scales)
    : discretization(space), band(scales.band), spacing(1.2 * scales.feature),
      cloak_area(space.group().sum(total(space.weights())))
  {
    const Box room = box_of(scales.rules->room);
    const Point half = (room.extent() / (2 * spacing)).array().ceil().matrix() + Point(4, 4);
    box = {room.centre() - spacing * half, room.centre() + spacing * half};
    numbers = Dense<int>(2 * static_cast<int>(half[1]) + 1, 2 * static_cast<int>(half[0]) + 1);
    const EdgeIndex edges(scales.rules->room);
    for (int j = 0; j < numbers.rows(); ++j)
      for (int i = 0; i < numbers.columns(); ++i)
        numbers(j, i) =
          edges.nearest(box.lower + spacing * Point(i, j)).signed_distance() > 0.3 * spacing
            ? n_variables++
            : -1;
    if (!scales.rules->support.edges().loops().empty())
      temperature.emplace(*scales.rules, spacing / 3);
  }

  template <typename Visitor>
  void TopologyMap::for_each_variable(const Point &point, const Visitor &visit) const
  {
    const Point place = (1 / spacing) * (point - box.lower);
    const int first_column = static_cast<int>(std::floor(place[0])) - 1;
    const int first_row = static_cast<int>(std::floor(place[1])) - 1;
    if (first_column < 0 || first_row < 0 || first_column + 3 >= numbers.columns() ||
        first_row + 3 >= numbers.rows())
      return;
    const SplineWeights x(place[0] - first_column - 1);
    const SplineWeights y(place[1] - first_row - 1);
    for (int j = 0; j < 4; ++j)
      for (int i = 0; i < 4; ++i)
        if (const int number = numbers(first_row + j, first_column + i); number >= 0)
          visit(number, Point(x.values[i] * y.values[j], x.slopes[i] * y.values[j] / spacing,
                              x.values[i] * y.slopes[j] / spacing));
  }

  Point TopologyMap::value_and_gradient_at(const Point &point, const Vector &x) const
  {
    Point value_and_gradient;
    for_each_variable(point, [&](const int number, const Point &part)
                      { value_and_gradient += x[number] * part; });
    return value_and_gradient;
  }

  std::pair<double, Point> TopologyMap::level_of(const Point &value_and_gradient) const
  {
    const double square =
      band * band * value_and_gradient.tail<2>().squaredNorm() + 1 / (sharpness * sharpness);
    const double t = (value_and_gradient[0] - 0.5) / std::sqrt(square);
    const double by_slope = -t * band * band / square;
    return {
      t,
      {1 / std::sqrt(square), by_slope * value_and_gradient[1], by_slope * value_and_gradient[2]}};
  }

  void TopologyMap::set_stage(const int stage, const double bare_q)
  {
    sharpness = std::array<double, n_stages>{2, 4, 6, 10, 16, 30, 60, 200}.at(stage);
    penalty_weight = bare_q * std::array<double, n_stages>{0, 0, 0.06, 0.2, 0.6, 2, 6, 6}.at(stage);
    floating_weight =
      bare_q * std::array<double, n_stages>{2.5, 5, 10, 20, 40, 80, 80, 80}.at(stage);
    insulating_level =
      std::array<double, n_stages>{0, 0.1, 0.2, 0.3, 0.38, 0.45, 0.5, 0.5}.at(stage);
  }

  std::vector<Point> TopologyMap::places() const
  {
    std::vector<Point> points(n_variables);
    for (int j = 0; j < numbers.rows(); ++j)
      for (int i = 0; i < numbers.columns(); ++i)
        if (numbers(j, i) >= 0)
          points[numbers(j, i)] = box.lower + spacing * Point(i, j);
    return points;
  }

  double TopologyMap::first_grey(const Goal &goal) const
  {
    // Far from the support a thin grey floats, and is removed before it can help. A shield gains
    // from bulk, so it starts as a block and is carved.
    return temperature && goal.observes_total_field() && !goal.maximizes() ? 0.5 : thin_grey;
  }

  Vector TopologyMap::start(const double grey, const double deviation,
                            const std::uint64_t seed) const
  {
    const RandomNormals random{seed, Stream::design};
    Vector x(n_variables);
    for (int i = 0; i < n_variables; ++i)
      x[i] = std::clamp(grey + deviation * random(0, i), 0., 1.);
    return x;
  }

  SearchSpace TopologyMap::search_space() const
  {
    return {Communicator(), Vector(1., n_variables), 0, 1};
  }

  Vector TopologyMap::material(const Vector &x)
  {
    AssertDimension(count(x), n_variables);
    const PhaseTimer timer(Phase::kernels);
    point_values.clear();
    Vector m(discretization.points().size());
    for (int i = 0; i < count(m); ++i)
      m[i] =
        band *
        level_of(point_values.emplace_back(value_and_gradient_at(discretization.points()[i], x)))
          .first;
    levels.resize(temperature ? temperature->points().size() : 0);
    for (int i = 0; i < count(levels); ++i)
      levels[i] = value_and_gradient_at(temperature->points()[i], x)[0];
    return m;
  }

  Matrix TopologyMap::pull_back(const Matrix &loads) const
  {
    const PhaseTimer timer(Phase::kernels);
    Matrix result(n_variables, loads.columns());
    for (int i = 0; i < loads.rows(); ++i)
      if (!loads.row(i).isZero(0))
      {
        const Point derivatives = band * level_of(point_values[i]).second;
        for_each_variable(discretization.points()[i],
                          [&](const int number, const Point &part)
                          {
                            const double weight = dot(derivatives, part);
                            combine_rows(&weight, &i, 1, loads.data(), loads.columns(),
                                         result.row_data(number), true);
                          });
      }
    return result;
  }

  DesignMap::Penalized TopologyMap::with_penalty(const Vector &loads) const
  {
    // This is half the slope of a step from 0 to 1 in the coefficients.
    const double steep = 0.375 / spacing;
    Penalized result{0, 0, Vector(0., n_variables)};
    for (int i = 0; i < count(point_values) && penalty_weight > 0; ++i)
    {
      const auto [t, by_value_and_gradient] = level_of(point_values[i]);
      const double flatness = 1 - point_values[i].tail<2>().squaredNorm() / (steep * steep);
      if (std::abs(t) >= 1 || flatness <= 0)
        continue;
      const double weight =
        4 * penalty_weight * discretization.weights()[i] / cloak_area * flatness;
      const double s = smooth_step(0, t);
      result.penalty += weight * s * (1 - s) * flatness;
      const Point derivatives =
        weight *
        ((1 - 2 * s) * smooth_step(1, t) * flatness * by_value_and_gradient -
         4 * s * (1 - s) / (steep * steep) * Point(0, point_values[i][1], point_values[i][2]));
      for_each_variable(discretization.points()[i], [&](const int number, const Point &part)
                        { result.gradient[number] += dot(derivatives, part); });
    }
    add_floating_penalty(result);
    result.gradient += column(pull_back(as_column(loads)));
    return result;
  }

  void TopologyMap::add_floating_penalty(Penalized &result) const
  {
    if (!temperature || levels.size() == 0)
      return;
    // Every rank solves alike, so that a failure reaches all of them.
    const double weight = floating_weight / discretization.group().size();
    // Its grid is too coarse for a sharper edge.
    constexpr double sharpest = 10;
    const VirtualTemperature::Measure floating =
      temperature->floating_share(levels, std::min(sharpness, sharpest), insulating_level);
    result.penalty += weight * floating.value;
    for (int i = 0; i < count(levels); ++i)
      for_each_variable(temperature->points()[i], [&](const int number, const Point &part)
                        { result.gradient[number] += weight * floating.gradient[i] * part[0]; });
  }

  Polygons TopologyMap::outlines(const Vector &x) const
  {
    return level_contours([&](const Point &point)
                          { return value_and_gradient_at(point, x)[0] - 0.5; },
                          box, spacing / 6);
  }
} // namespace cloak
