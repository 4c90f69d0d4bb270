#include <cloak/base/errors.h>
#include <cloak/mesh/geometry.h>

#include <map>

// The mesh of a ball has, from the inside out, shells of curved cells in the cloak, shells that
// blend its surface into a cube, and a Cartesian grid in the rest of the host and the PML. With no
// obstacle, a small cube fills the middle. In a fluid obstacle, further shells lead to such a cube.
namespace cloak
{
  namespace
  {
    using Index = std::array<int, 3>;

    double at_least(const double cells)
    {
      return std::max(1., std::ceil(cells - 1e-9));
    }

    /// Calls the function for each index below n in the first `dimension` places.
    template <typename Function>
    void for_each_index(const int dimension, const int n, const Function &function)
    {
      for (int k = 0; k < (dimension > 2 ? n : 1); ++k)
        for (int j = 0; j < (dimension > 1 ? n : 1); ++j)
          for (int i = 0; i < n; ++i)
            function(Index{i, j, k});
    }

    class Ball : public Geometry
    {
    public:
      Ball(const GeometrySettings &settings, const ResolutionRequest &request)
        : dimension(settings.dimension), inner(settings.obstacle_radius),
          outer(settings.cloak_radius), half_width(settings.half_width), ground(settings.ground)
      {
        if (settings.is_bare)
        {
          std::tie(outer, half_width) =
            room_around_bare_body(inner, request.wavelength, half_width);
          outer += inner;
        }
        highest = settings.is_bare ? inner : outer;
        chosen = choose_resolution(request, settings, outer);
        const double cloak_size = std::min(chosen.cloak_size, chosen.host_size);

        // The cloak's cells follow from their own size alone. The host takes fewer levels if it
        // may.
        const double per_side = pi / 2 * outer / cloak_size;
        cloak_level = static_cast<int>(std::clamp(std::floor(std::log2(per_side / 16)), 0., 20.));
        const double root_size = std::ldexp(cloak_size, cloak_level);
        n_side = std::max(2., at_least(pi / 2 * outer / root_size));
        const auto cube_cell = [&](const int level)
        { return std::ldexp(2 * cube_half_width() / n_side, -level); };
        const auto can_curve = [&]
        { return half_width >= outer * (1 + 0.2 * (dimension - 1) / n_side); };
        while (n_side < 1e12 &&
               (cube_cell(cloak_level) > chosen.host_size * (1 + 1e-9) || !can_curve()))
          n_side += std::ceil(n_side / 200);
        // The ground must run between cells.
        n_side += ground == Ground::none ? 0 : std::fmod(n_side, 2);
        host_level = cloak_level;
        while (host_level > 0 && cube_cell(host_level - 1) <= chosen.host_size)
          --host_level;

        const double host_root = std::ldexp(chosen.host_size, host_level);
        cube = cube_half_width();
        if (half_width - cube < 0.1 * std::min(cube - outer, host_root))
          cube = half_width;
        n_blend = at_least((std::sqrt(dimension) * cube - outer) / host_root);
        n_strip = cube < half_width ? at_least((half_width - cube) / host_root) : 0;
        n_pml = at_least(std::ldexp(chosen.pml_cells, -host_level));

        // Near a small obstacle the shells thin out in step with their cells' width.
        growth = std::min(4 * pi / 2 / n_side, 0.5);
        graded_end =
          inner > 0 ? std::clamp(root_size / growth, inner, outer) : core_half_width(outer);
        graded_shells = inner > 0 ? std::log(graded_end / inner) / growth : 0;
        even_shells = (outer - graded_end) / root_size;
        n_shells = at_least(graded_shells + even_shells);

        fluid_sizes = fluid_cell_sizes(settings.fluids, chosen.host_size);
        if (settings.has_fluid_obstacle)
          n_fluid_shells = at_least((inner - core_half_width(inner)) / root_size);
      }

      CellCounts expected_cells() const override
      {
        const double shell = 2 * dimension * std::pow(n_side, dimension - 1);
        const double core = std::pow(n_side, dimension);
        const double cloak = std::ldexp(shell * n_shells + (inner > 0 ? 0 : core),
                                        dimension * (cloak_level + chosen.cloak_halvings));
        const double host =
          shell * n_blend + std::pow(n_side + 2 * (n_strip + n_pml), dimension) - core;
        const double fluid =
          n_fluid_shells == 0
            ? 0
            : (shell * n_fluid_shells + core) *
                std::exp2(dimension *
                          std::max(1. * host_level,
                                   std::ceil(std::log2(pi / 2 * inner / n_side / fluid_sizes[0]))));
        const double share = ground == Ground::none ? 1 : 0.5;
        return {share * cloak, share * (cloak + fluid + std::ldexp(host, dimension * host_level))};
      }

      CoarseMesh make_mesh() const override
      {
        CoarseMesh mesh;
        Box observed = Box{Point(), Point()}.grown(half_width, dimension);
        observed.lower[1] = ground == Ground::none ? -half_width : 0;
        mesh.domain = Domain::around(observed, *chosen.pml_thickness, dimension, ground);
        mesh.fluid_sizes = fluid_sizes;
        mesh.ball_radius = outer;
        mesh.has_round_obstacle = inner > 0;
        mesh.host_level = host_level;
        mesh.cloak_level = cloak_level + chosen.cloak_halvings;

        // A vertex is known by its shell and its index on the cube. The outermost shell extends to
        // the Cartesian grid, and the innermost to the core.
        std::map<std::pair<int, Index>, int> known;
        const auto add_cell = [&](const Region region, const auto &corner_at)
        {
          if (ground != Ground::none &&
              2 * std::min(corner_at({0, 0, 0}).second[1], corner_at({1, 1, 0}).second[1]) < n_side)
            return;
          std::vector<int> corners;
          for_each_index(dimension, 2,
                         [&](const Index &corner)
                         {
                           const std::pair<int, Index> key = corner_at(corner);
                           const auto [entry, is_new] = known.emplace(key, count(mesh.vertices));
                           if (is_new)
                             mesh.vertices.push_back(position(key.first, key.second));
                           corners.push_back(entry->second);
                         });
          if (!mesh.add_cell(corners, region))
            throw InputError("Geometry: the radii and Half width are too close together, or too "
                             "far apart, for cells to fit between them.");
        };
        const auto add_grid_cell = [&](const Region region, const int shell, const Index &first)
        {
          add_cell(region,
                   [&](const Index &corner)
                   {
                     return std::pair(shell, Index{first[0] + corner[0], first[1] + corner[1],
                                                   first[2] + corner[2]});
                   });
        };

        const int n = static_cast<int>(n_side);
        const int last_shell = static_cast<int>(n_shells + n_blend);
        const int first_shell = -static_cast<int>(n_fluid_shells);
        if (inner == 0 || first_shell < 0)
          for_each_index(
            dimension, n,
            [&](const Index &cell)
            { add_grid_cell(inner == 0 ? Region::cloak : Region::fluid, first_shell, cell); });
        for (int face = 0; face < 2 * dimension; ++face)
          for (int shell = first_shell; shell < last_shell; ++shell)
            for_each_index(dimension - 1, n,
                           [&](const Index &cell)
                           {
                             add_cell(shell < 0          ? Region::fluid
                                      : shell < n_shells ? Region::cloak
                                                         : Region::host,
                                      [&](const Index &corner)
                                      {
                                        Index index{};
                                        index[face / 2] = face % 2 * n;
                                        for (int d = 1; d < dimension; ++d)
                                          index[(face / 2 + d) % dimension] =
                                            cell[d - 1] + corner[d];
                                        return std::pair(shell + corner[0], index);
                                      });
                           });
        const int margin = static_cast<int>(n_strip + n_pml);
        for_each_index(dimension, n + 2 * margin,
                       [&](Index cell)
                       {
                         int beyond_cube = 0;
                         for (int d = 0; d < dimension; ++d)
                         {
                           cell[d] -= margin;
                           beyond_cube = std::max({beyond_cube, -cell[d], cell[d] + 1 - n});
                         }
                         if (beyond_cube > 0)
                           add_grid_cell(beyond_cube > n_strip ? Region::pml : Region::host,
                                         last_shell, cell);
                       });
        mesh.mark_obstacle([&](const int cell, int)
                           { return mesh.regions[cell] == Region::cloak; });
        return mesh;
      }

    private:
      double core_half_width(const double radius) const
      {
        return 0.8 * radius / std::sqrt(dimension);
      }

      /// The cube must leave the thinnest blending cell room for the cloak's curved face.
      double cube_half_width() const
      {
        return std::min(half_width, outer * (1 + std::max(0.04, 0.3 * (dimension - 1) / n_side)));
      }

      double grid_coordinate(const int i) const
      {
        const double beyond = std::max(-1. * i, i - n_side);
        if (beyond <= 0)
          return cube * (2 * i / n_side - 1);
        return std::copysign(beyond <= n_strip
                               ? cube + (half_width - cube) * beyond / n_strip
                               : half_width + *chosen.pml_thickness * (beyond - n_strip) / n_pml,
                             i);
      }

      Point position(const int shell, const Index &index) const
      {
        Point on_grid;
        Point direction;
        for (int d = 0; d < dimension; ++d)
        {
          on_grid[d] = grid_coordinate(index[d]);
          direction[d] = std::tan(pi / 4 * (2 * index[d] / n_side - 1));
        }
        const auto blend = [](const Point &a, const Point &b, const double t) {
          return t == 0 ? a : t == 1 ? b : (1 - t) * a + t * b;
        };
        direction = (1 / norm(direction)) * direction;
        if (shell >= n_shells)
          return blend(outer * direction, on_grid, (shell - n_shells) / n_blend);
        if (shell < 0)
          return blend(inner * direction, core_half_width(inner) / cube * on_grid,
                       -shell / n_fluid_shells);
        if (inner == 0)
          return blend(core_half_width(outer) / cube * on_grid, outer * direction,
                       shell / n_shells);
        const double depth = shell / n_shells * (graded_shells + even_shells);
        return (depth <= graded_shells
                  ? inner * std::exp(growth * depth)
                  : graded_end + (outer - graded_end) * (depth - graded_shells) / even_shells) *
               direction;
      }

      int dimension;
      double inner;
      double outer;
      double half_width;
      Ground ground;
      std::vector<double> fluid_sizes;
      double cube = 0;
      int cloak_level = 0;
      int host_level = 0;

      // These count coarse cells. They are doubles, since they may be huge before the memory check.
      double n_side = 0;
      double n_shells = 0;
      double n_fluid_shells = 0;
      double n_blend = 0;
      double n_strip = 0;
      double n_pml = 0;

      double growth = 0;
      double graded_end = 0;
      double graded_shells = 0;
      double even_shells = 0;
    };
  } // namespace

  std::unique_ptr<Geometry> make_ball(const GeometrySettings &settings,
                                      const ResolutionRequest &request)
  {
    return std::make_unique<Ball>(settings, request);
  }
} // namespace cloak
