#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/random.h>
#include <cloak/design/initial_design.h>

namespace cloak
{
  InitialDesign::InitialDesign(const DesignSettings &design_settings, const int space_dimension,
                               const double sound_speed, const std::uint64_t random_seed)
    : settings(design_settings), dimension(space_dimension), seed(random_seed)
  {
    if (settings.file.empty())
      return;
    file = read_design_file(settings.file, dimension, sound_speed, settings.material);
    centres.emplace(file.centres);
    if (file.corners.empty())
      return;
    std::vector<Box> boxes(file.centres.size());
    for (std::size_t k = 0; k < file.corners.size(); ++k)
      boxes[k >> dimension].include(file.corners[k]);
    cells.emplace(boxes);
  }

  bool InitialDesign::holds(const int row, const Point &point) const
  {
    // The point is in the hull of the corners, whatever their order, unless a plane through some of
    // them has it on one side and all of them on the other.
    const int n = 1 << dimension;
    const Point *corner = &file.corners[static_cast<std::size_t>(row) * n];
    const auto separates = [&](const Point &on_plane, const Point &normal)
    {
      const double side = dot(normal, point - on_plane);
      const double slack = 1e-9 * norm(normal) * norm(corner[0] - corner[n - 1]);
      return std::abs(side) > slack &&
             std::all_of(corner, corner + n,
                         [&](const Point &c)
                         { return std::copysign(1., side) * dot(normal, c - on_plane) <= slack; });
    };
    for (int a = 0; a < n; ++a)
      for (int b = 0; b < a; ++b)
      {
        if (dimension == 2 && separates(corner[a], cross(corner[b] - corner[a], Point(0, 0, 1))))
          return false;
        for (int c = 0; c < b && dimension == 3; ++c)
          if (separates(corner[a], cross(corner[b] - corner[a], corner[c] - corner[a])))
            return false;
      }
    return true;
  }

  double InitialDesign::from_file(const Point &point) const
  {
    const auto distance = [&](const int row) { return norm(file.centres[row] - point); };
    const int nearest = centres->nearest(point);
    // A thin curved cell's centre can lie outside the hull of its corners.
    if (!cells ||
        distance(nearest) <=
          1e-4 * norm(file.corners[static_cast<std::size_t>(nearest) << dimension] - point))
      return file.tau[nearest];
    int best = -1;
    for (const int row : cells->overlapping({point, point}))
      if (holds(row, point) && (best < 0 || distance(row) < distance(best)))
        best = row;
    return file.tau[best < 0 ? nearest : best];
  }

  double InitialDesign::at(const Point &point) const
  {
    const double tau = centres ? from_file(point) : settings.expression(point);
    if (const auto [least, most] = settings.material.sensible_values(); tau < least || tau > most)
      throw InputError(text(
        settings.expression.source(), ": tau is ", tau, " at ", point_text(point, dimension),
        settings.material.range
          ? text(". It is the parameter of ", settings.material.source, ", which reaches from ",
                 settings.material.range->first, " to ", settings.material.range->second)
          : text(". It is a logarithm of the sound speed, and must stay within ±", most),
        "."));
    return tau;
  }

  Vector InitialDesign::deviation_on(const Discretization &space) const
  {
    const RandomNormals random{seed, Stream::design};
    Vector deviation(space.n_cloak_cells());
    for (int c = 0; c < count(deviation); ++c)
      deviation[c] = settings.random_deviation * random(0, space.cloak_numbers()[c]);
    return deviation;
  }

  Vector InitialDesign::on_cells(const Discretization &space) const
  {
    Vector tau = deviation_on(space);
    for (int c = 0; c < count(tau); ++c)
      tau[c] += at(space.cell_centres()[c]);
    return tau;
  }

  double InitialDesign::uncovered_fraction(const Discretization &space) const
  {
    // Points stand for their surroundings, as far as they are apart themselves.
    const Box box = bounding_box(file.centres);
    const double reach =
      norm(box.extent()) * std::max(0.08, 1.5 * std::pow(count(file.centres), -1. / dimension));
    double outside = 0;
    for (int c = 0; c < space.n_cloak_cells(); ++c)
    {
      const Point &centre = space.cell_centres()[c];
      const double size = std::pow(space.mesh_measure(c), 1. / dimension);
      const bool covered =
        cells ? !cells->overlapping(Box{centre, centre}.grown(size / 2, dimension)).empty()
              : box.excess(centre, dimension) < size + reach &&
                  norm(file.centres[centres->nearest(centre)] - centre) < size + 2 * reach;
      outside += covered ? 0 : space.cell_measures()[c];
    }
    return space.group().sum(outside) / space.group().sum(total(space.cell_measures()));
  }

  double InitialDesign::unused_fraction(const Discretization &space) const
  {
    Vector used(0., file.centres.size());
    for (int c = 0; c < space.n_cloak_cells(); ++c)
    {
      const int n = space.points_per_cloak_cell();
      const Box box = bounding_box(std::vector<Point>(&space.points()[std::size_t(c) * n],
                                                      &space.points()[std::size_t(c) * n] + n));
      for (const int row : cells->overlapping(box.grown(norm(box.extent()) / 2, dimension)))
        used[row] = 1;
    }
    used = space.group().sum(used);
    int unused = 0;
    for (int row = 0; row < count(used); ++row)
      unused += used[row] == 0 && file.tau[row] != settings.material.zero ? 1 : 0;
    return 1. * unused / count(used);
  }

  double InitialDesign::resampling_error(const Discretization &space) const
  {
    Vector squares(0., 2);
    const int n = space.points_per_cloak_cell();
    for (int c = 0; c < space.n_cloak_cells(); ++c)
    {
      const Point &centre = space.cell_centres()[c];
      const double tau = from_file(centre);
      squares[1] += space.cell_measures()[c] * std::pow(tau - settings.material.zero, 2);
      const bool is_same_cell =
        std::pow(norm(file.centres[centres->nearest(centre)] - centre) * 1e3, dimension) <
        space.mesh_measure(c);
      // Well inside the cell, where curved edges do not matter.
      for (int point = c * n; point < (c + 1) * n && !is_same_cell; ++point)
        squares[0] += space.weights()[point] *
                      std::pow(from_file(centre + 0.7 * (space.points()[point] - centre)) - tau, 2);
    }
    squares = space.group().sum(squares);
    return squares[0] == 0 ? 0 : std::sqrt(squares[0] / squares[1]);
  }

  std::vector<std::string> InitialDesign::check_material(const MaterialLaw &law,
                                                         const MediumSettings &host) const
  {
    const auto differ = [](const std::vector<double> &given, const Vector &meant)
    { return !given.empty() && std::abs(as_vector(given) / meant - 1.).max() > 0.01; };
    const Vector tau = as_vector(file.tau);
    const bool is_of_table = settings.material.range.has_value();
    if (tau.size() == 0 ||
        !(differ(file.densities, host.density * law.densities(tau)) ||
          (is_of_table && differ(file.sound_speeds, host.sound_speed * law.sound_speeds(tau)))))
      return {};
    return {text("Design/File ", settings.file,
                 is_of_table
                   ? " has other sound speeds or densities than Design/Material table "
                     "gives for its tau. Only tau is used: check that it is of this table."
                   : " has a column density, which is left out: Material = sound speed "
                     "keeps Waves/Density. Another density needs Material = table.")};
  }

  std::vector<std::string> InitialDesign::check_file(const Discretization &space) const
  {
    const bool is_uniform =
      std::adjacent_find(file.tau.begin(), file.tau.end(), std::not_equal_to<>()) == file.tau.end();
    if (!centres || (is_uniform && !cells && file.tau.size() < 10))
      return {};
    const Box table = bounding_box(cells ? file.corners : file.centres);
    const Box &cloak = space.cloak_box();
    const auto span = [&](const Box &box)
    { return point_text(box.lower, dimension) + " to " + point_text(box.upper, dimension); };
    const auto message = [&](const std::string &fault, const std::string &remedy)
    {
      return text("Design/File ", settings.file, " ", fault, ". It reaches from ", span(table),
                  ", and the cloak from ", span(cloak), ". ", remedy);
    };
    const auto percent = [](const double fraction)
    { return text(std::lround(100 * fraction), "%"); };
    const std::string units =
      "Give it in the geometry's units and coordinates, for the whole cloak.";

    const auto n_within =
      count(centres->overlapping(cloak.grown(0.1 * norm(cloak.extent()), dimension)));
    const bool is_far_larger = norm(table.extent()) > 8 * norm(cloak.extent());
    if (n_within == 0 || (is_far_larger && n_within < 100))
      throw InputError(message(text("does not cover the cloak: ", n_within, " of its ",
                                    file.tau.size(), " rows lie near it"),
                               units));
    const double uncovered = uncovered_fraction(space);
    if (uncovered > 0.2)
      throw InputError(message("does not cover " + percent(uncovered) + " of the cloak", units));

    std::vector<std::string> warnings;
    if (uncovered > 0.02)
      warnings.push_back(message("does not cover " + percent(uncovered) +
                                   " of the cloak, which takes the nearest values",
                                 units));
    if (const double unused = cells ? unused_fraction(space) : 0; unused > 0.02 || is_far_larger)
      warnings.push_back(
        message("has rows outside the cloak, which are left out", "Check its geometry and units."));
    if (const double error = cells ? resampling_error(space) : 0; error > 0.1)
      warnings.push_back(
        text("Design/File ", settings.file,
             " has other cells than this mesh, and taking it over changes it by ", percent(error),
             ". Use the cloak cells that it was made with, or several times as many."));
    return warnings;
  }
} // namespace cloak
