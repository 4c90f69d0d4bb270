// The cloak of a disk or ball, from the inside out: shells of curved cells about the obstacle. With
// no obstacle, a small cube fills the middle; in a fluid one, further shells lead to such a cube.
#pragma once

#include <cloak/base/errors.h>
#include <cloak/mesh/geometry.h>

namespace cloak
{
  /// A ball's cloak and what lies within it. Derived classes add the shells of host and PML.
  class BallShells : public Geometry
  {
  protected:
    using Index = std::array<int, 3>;

    BallShells(const GeometrySettings &settings, const ResolutionRequest &request)
      : dimension(settings.dimension), inner(settings.obstacle_radius),
        outer(settings.cloak_radius), half_width(settings.half_width), ground(settings.ground),
        thickness(settings.shell_thickness)
    {
      if (settings.is_bare)
      {
        std::tie(outer, half_width) = room_around_bare_body(inner, request.wavelength, half_width);
        outer += inner;
      }
      highest = settings.is_bare ? inner : outer;
    }

    static double at_least(const double cells) { return std::max(1., std::ceil(cells - 1e-9)); }

    /// Calls the function for each index below n in the first `n_axes` places.
    template <typename Function>
    static void for_each_index(const int n_axes, const int n, const Function &function)
    {
      for (int k = 0; k < (n_axes > 2 ? n : 1); ++k)
        for (int j = 0; j < (n_axes > 1 ? n : 1); ++j)
          for (int i = 0; i < n; ++i)
            function(Index{i, j, k});
    }

    /// Divides the cloak by the chosen resolution. `suits` says whether the host can do with the
    /// present `n_side`.
    void divide_cloak(const GeometrySettings &settings, const std::function<bool()> &suits)
    {
      const double size =
        chosen.subdivisions ? chosen.host_size : std::min(chosen.cloak_size, chosen.host_size);
      // The cloak's cells follow from their own size alone. The host takes fewer levels if it may.
      cloak_level =
        static_cast<int>(std::clamp(std::floor(std::log2(pi / 2 * outer / size / 16)), 0., 20.));
      const double root_size = std::ldexp(size, cloak_level);
      n_side = std::max(2., at_least(pi / 2 * outer / root_size));
      while (n_side < 1e12 && !suits())
        n_side += std::ceil(n_side / 200);
      // The ground must run between cells.
      n_side += ground == Ground::none ? 0 : std::fmod(n_side, 2);

      // Near a small obstacle the shells thin out in step with their cells' width.
      growth = std::min(4 * pi / 2 / n_side, 0.5);
      graded_end =
        inner > 0 ? std::clamp(root_size / growth, inner, outer) : core_half_width(outer);
      graded_shells = inner > 0 ? std::log(graded_end / inner) / growth : 0;
      even_shells = (outer - graded_end) / root_size;
      n_shells = at_least(graded_shells + even_shells);
      fluid_sizes = fluid_cell_sizes(settings.fluids, chosen.host_size);
      if (settings.has_fluid_obstacle)
        n_fluid_shells = at_least(thickness.value_or(inner - core_half_width(inner)) / root_size);
    }

    double cells_per_shell() const { return 2 * dimension * std::pow(n_side, dimension - 1); }

    /// Counts all cells, given the coarse ones outside the cloak.
    CellCounts count_with(const double outside) const
    {
      const double core = std::pow(n_side, dimension);
      const double cloak = std::ldexp(cells_per_shell() * n_shells + (inner > 0 ? 0 : core),
                                      dimension * (cloak_level + chosen.cloak_halvings));
      const double fluid =
        n_fluid_shells == 0 || fluid_sizes[0] == CoarseMesh::size_of_solid
          ? 0
          : (cells_per_shell() * n_fluid_shells + core) *
              std::exp2(dimension *
                        std::max(1. * host_level,
                                 std::ceil(std::log2(pi / 2 * inner / n_side / fluid_sizes[0]))));
      return CellCounts{cloak, cloak + fluid + std::ldexp(outside, dimension * host_level),
                        chosen.subdivisions.value_or(1), chosen.is_tight}
        .times(ground == Ground::none ? 1 : 0.5);
    }

    /// Collects cells, whose vertices are known by their shell and their index on the cube.
    struct Builder
    {
      template <typename Corners>
      void add_cell(const Region region, const Corners &corner_at)
      {
        if (ball.ground != Ground::none &&
            2 * std::min(corner_at({0, 0, 0}).second[1], corner_at({1, 1, 0}).second[1]) <
              ball.n_side)
          return;
        std::vector<int> corners;
        for_each_index(ball.dimension, 2,
                       [&](const Index &corner)
                       {
                         const std::pair<int, Index> key = corner_at(corner);
                         const auto [entry, is_new] = known.emplace(key, count(mesh.vertices));
                         if (is_new)
                           mesh.vertices.push_back(key.first >= ball.n_shells
                                                     ? ball.outer_position(key.first, key.second)
                                                     : ball.inner_position(key.first, key.second));
                         corners.push_back(entry->second);
                       });
        if (!mesh.add_cell(corners, region))
          throw InputError("Geometry: the radii and Half width are too close together, or too far "
                           "apart, for cells to fit between them.");
      }

      void add_grid_cell(const Region region, const int shell, const Index &first)
      {
        add_cell(region,
                 [&](const Index &corner)
                 {
                   return std::pair(shell, Index{first[0] + corner[0], first[1] + corner[1],
                                                 first[2] + corner[2]});
                 });
      }

      const BallShells &ball;
      CoarseMesh mesh = {};
      std::map<std::pair<int, Index>, int> known = {};
    };

    /// Makes the cloak, and so many shells of host and of PML around it.
    Builder build_shells(const Domain &domain, const double n_host, const double n_pml) const
    {
      Builder builder{*this};
      CoarseMesh &mesh = builder.mesh;
      mesh.domain = domain;
      mesh.fluid_sizes = fluid_sizes;
      mesh.ball_radius = outer;
      mesh.has_round_obstacle = inner > 0;
      mesh.host_level = host_level;
      mesh.cloak_level = cloak_level + chosen.cloak_halvings;
      mesh.subdivisions = chosen.subdivisions.value_or(1);

      const int n = static_cast<int>(n_side);
      const int first_shell = -static_cast<int>(n_fluid_shells);
      if (inner == 0 || (first_shell < 0 && !thickness))
        for_each_index(dimension, n,
                       [&](const Index &cell) {
                         builder.add_grid_cell(inner == 0 ? Region::cloak : Region::fluid,
                                               first_shell, cell);
                       });
      for (int face = 0; face < 2 * dimension; ++face)
        for (int shell = first_shell; shell < n_shells + n_host + n_pml; ++shell)
        {
          const Region region = shell < 0                   ? Region::fluid
                                : shell < n_shells          ? Region::cloak
                                : shell < n_shells + n_host ? Region::host
                                                            : Region::pml;
          for_each_index(dimension - 1, n,
                         [&](const Index &cell)
                         {
                           builder.add_cell(region,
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
        }
      return builder;
    }

    static CoarseMesh finish(Builder builder)
    {
      CoarseMesh &mesh = builder.mesh;
      mesh.mark_obstacle([&](const int cell, int) { return mesh.regions[cell] == Region::cloak; });
      return std::move(mesh);
    }

    /// Returns a vertex on or beyond the cloak's rim.
    virtual Point outer_position(int shell, const Index &index) const = 0;

    /// Returns the direction of an index on the cube's surface. Their angles are evenly spaced.
    Point direction_of(const Index &index) const
    {
      Point direction;
      for (int d = 0; d < dimension; ++d)
        direction[d] = std::tan(pi / 4 * (2 * index[d] / n_side - 1));
      return (1 / norm(direction)) * direction;
    }

    static Point blend(const Point &a, const Point &b, const double t)
    {
      return t == 0 ? a : t == 1 ? b : (1 - t) * a + t * b;
    }

    /// A cube around the cloak is far enough out for the thinnest cell between them to take the
    /// curved face.
    double cube_half_width() const
    {
      return std::min(half_width, outer * (1 + std::max(0.04, 0.3 * (dimension - 1) / n_side)));
    }
    double cube_cell(const int level) const
    {
      return std::ldexp(2 * cube_half_width() / n_side, -level);
    }

    /// Returns whether such a cube can be meshed with the present `n_side`.
    bool suits_cube() const
    {
      return cube_cell(cloak_level) <= chosen.host_size * (1 + 1e-9) &&
             half_width >= outer * (1 + 0.2 * (dimension - 1) / n_side);
    }

    int dimension;
    double inner;
    double outer;
    double half_width;
    Ground ground;
    int cloak_level = 0;
    int host_level = 0;
    // The counts of coarse cells are doubles until the memory check has passed them.
    double n_side = 0;
    double n_shells = 0;

  private:
    double core_half_width(const double radius) const
    {
      return 0.8 * radius / std::sqrt(dimension);
    }

    Point inner_position(const int shell, const Index &index) const
    {
      Point on_cube;
      for (int d = 0; d < dimension; ++d)
        on_cube[d] = 2 * index[d] / n_side - 1;
      if (shell < 0 && thickness)
        return (inner + *thickness * shell / n_fluid_shells) * direction_of(index);
      if (shell < 0)
        return blend(inner * direction_of(index), core_half_width(inner) * on_cube,
                     -shell / n_fluid_shells);
      if (inner == 0)
        return blend(core_half_width(outer) * on_cube, outer * direction_of(index),
                     shell / n_shells);
      const double depth = shell / n_shells * (graded_shells + even_shells);
      return (depth <= graded_shells
                ? inner * std::exp(growth * depth)
                : graded_end + (outer - graded_end) * (depth - graded_shells) / even_shells) *
             direction_of(index);
    }

    /// A hollow obstacle has a wall of this thickness.
    std::optional<double> thickness;
    std::vector<double> fluid_sizes;
    double n_fluid_shells = 0;
    double growth = 0;
    double graded_end = 0;
    double graded_shells = 0;
    double even_shells = 0;
  };
} // namespace cloak
