#include <cloak/design/initial_design.h>
#include <cloak/input/numbers.h>
#include <cloak/parallel/errors.h>
#include <cloak/parallel/random.h>

namespace cloak
{
  InitialDesign::InitialDesign(const DesignSettings &design_settings, const int space_dimension,
                               const double sound_speed, const std::uint64_t random_seed)
    : settings(design_settings), dimension(space_dimension), seed(random_seed)
  {
    if (settings.file.empty())
      return;
    file = read_design_file(settings.file, dimension, sound_speed);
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

  Vector InitialDesign::on_cells(const Discretization &space) const
  {
    const RandomNormals random{seed, Stream::design};
    Vector tau(space.n_cloak_cells());
    for (int c = 0; c < count(tau); ++c)
    {
      const Point &centre = space.cell_centres[c];
      tau[c] = centres ? from_file(centre) : settings.expression(centre);
      if (std::abs(tau[c]) > largest_tau)
        throw InputError(text(
          settings.expression.source(), ": tau is ", tau[c], " at ", point_text(centre, dimension),
          ". It is a logarithm of the sound speed, and must stay within ±", largest_tau, "."));
      tau[c] += settings.random_deviation * random(0, space.first_cloak_cell + c);
    }
    return tau;
  }

  double InitialDesign::uncovered_fraction(const Discretization &space) const
  {
    if (!centres)
      return 0;
    const Box box = bounding_box(file.corners.empty() ? file.centres : file.corners);
    double outside = 0;
    for (int c = 0; c < space.n_cloak_cells(); ++c)
    {
      const Point &centre = space.cell_centres[c];
      const double size = std::pow(space.cell_measures[c], 1. / dimension);
      const bool covered =
        cells ? !cells->overlapping(Box{centre, centre}.grown(size, dimension)).empty()
              : box.excess(centre, dimension) < size + norm(box.extent()) / 2;
      outside += covered ? 0 : space.cell_measures[c];
    }
    return space.group().sum(outside) / space.group().sum(total(space.cell_measures));
  }
} // namespace cloak
