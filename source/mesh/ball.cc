#include "ball_shells.h"

namespace cloak
{
  namespace
  {
    /// Shells blend the cloak's surface into a cube, and a Cartesian grid fills the rest of the box
    /// and the PML.
    class BoxedBall : public BallShells
    {
    public:
      BoxedBall(const GeometrySettings &settings, const ResolutionRequest &request)
        : BallShells(settings, request)
      {
        chosen = choose_resolution(request, settings, outer);
        divide_cloak(settings, [&] { return suits_cube(); });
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
      }

      CellCounts expected_cells() const override
      {
        return count_with(cells_per_shell() * n_blend +
                          std::pow(n_side + 2 * (n_strip + n_pml), dimension) -
                          std::pow(n_side, dimension));
      }

      CoarseMesh make_mesh() const override
      {
        Box observed = Box{Point(), Point()}.grown(half_width, dimension);
        observed.lower[1] = ground == Ground::none ? -half_width : 0;
        Builder builder = build_shells(
          Domain::around(observed, *chosen.pml_thickness, dimension, ground), n_blend, 0);
        const int n = static_cast<int>(n_side);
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
                           builder.add_grid_cell(beyond_cube > n_strip ? Region::pml : Region::host,
                                                 static_cast<int>(n_shells + n_blend), cell);
                       });
        return finish(std::move(builder));
      }

    private:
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

      Point outer_position(const int shell, const Index &index) const override
      {
        Point on_grid;
        for (int d = 0; d < dimension; ++d)
          on_grid[d] = grid_coordinate(index[d]);
        return blend(outer * direction_of(index), on_grid, (shell - n_shells) / n_blend);
      }

      double cube = 0;
      double n_blend = 0;
      double n_strip = 0;
      double n_pml = 0;
    };

    /// Round shells go on into the PML. There is host between it and the cloak only to hold a
    /// target.
    class TightBall : public BallShells
    {
    public:
      TightBall(const GeometrySettings &settings, const ResolutionRequest &request)
        : BallShells(settings, request), rim(std::max(outer, request.reach_from({})))
      {
        // A user who gives a low degree, or cells without a degree, means them for the wave in the
        // cloak too.
        const DiscretizationSettings &given = request.given;
        const bool has_large_cells =
          dimension == 3 && (given.degree ? given.degree >= 4 : !given.cells_per_wavelength);
        chosen = has_large_cells ? choose_large_cells(request, settings, outer, 4)
                                 : choose_resolution(request, settings, outer);
        // With degree 4, the run's parameters.prm would ask for large cells.
        if (dimension == 3 && !has_large_cells && chosen.degree >= 4)
        {
          ResolutionRequest capped = request;
          capped.given.degree = 3;
          chosen = choose_resolution(capped, settings, outer);
        }
        chosen.is_tight = true;
        const auto cell_at_rim = [&](const int level)
        { return std::ldexp(pi / 2 * rim / n_side, -level); };
        // Where it can, the cloak has the cells of a box, so that a design passes between the two
        // unchanged.
        divide_cloak(settings,
                     [&]
                     {
                       return has_large_cells
                                ? cell_at_rim(cloak_level) <= chosen.host_size * (1 + 1e-9)
                                : suits_cube();
                     });
        while (host_level < 40 && cell_at_rim(host_level) > chosen.host_size * (1 + 1e-9))
          ++host_level;
        n_host =
          rim > outer ? at_least((rim - outer) / std::ldexp(chosen.host_size, host_level)) : 0;
        chosen.pml_cells *= dimension == 2 ? tight_pml_factor : 1;
        n_pml = at_least(std::ldexp(chosen.pml_cells, -host_level));
      }

      CellCounts expected_cells() const override
      {
        return count_with(cells_per_shell() * (n_host + n_pml));
      }

      CoarseMesh make_mesh() const override
      {
        return finish(
          build_shells(Domain::tight({}, rim, *chosen.pml_thickness, half_width, dimension, ground),
                       n_host, n_pml));
      }

    private:
      Point outer_position(const int shell, const Index &index) const override
      {
        const double beyond_rim = shell - n_shells - n_host;
        return (rim + beyond_rim *
                        (beyond_rim < 0 ? (rim - outer) / n_host : *chosen.pml_thickness / n_pml)) *
               direction_of(index);
      }

      double rim;
      double n_host = 0;
      double n_pml = 0;
    };
  } // namespace

  std::unique_ptr<Geometry> make_ball(const GeometrySettings &settings,
                                      const ResolutionRequest &request)
  {
    std::unique_ptr<Geometry> boxed = std::make_unique<BoxedBall>(settings, request);
    if (request.given.tight == false)
      return boxed;
    std::unique_ptr<Geometry> tight = std::make_unique<TightBall>(settings, request);
    const auto unknowns = [&](const Geometry &geometry)
    {
      return geometry.expected_cells().all *
             std::pow(geometry.resolution().degree, settings.dimension);
    };
    // In the plane the host is eliminated once, so it costs little.
    const bool is_cheaper =
      unknowns(*tight) < (settings.dimension == 2 ? 0.45 : 0.8) * unknowns(*boxed) &&
      // In 3D a sweep's long waves must not cost the design its cells.
      (settings.dimension == 3 ? request.wavelength < pi * tight->height()
                               : !request.is_long_beside(tight->height()));
    return std::move(request.given.tight.value_or(is_cheaper) ? tight : boxed);
  }
} // namespace cloak
