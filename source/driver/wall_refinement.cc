#include <cloak/driver/wall_refinement.h>

namespace cloak
{
  namespace
  {
    /// Returns the length of the surface wave on a wall with ∂ₙw = βw. It is infinite if the wall
    /// carries none, or one that decays faster than it oscillates.
    double surface_wavelength(const BoundaryCondition &wall, const double wavenumber)
    {
      if (wall.is_constraint())
        return HUGE_VAL;
      const Complex beta = wall.coefficients(wavenumber).beta;
      const Complex along_wall = std::sqrt(wavenumber * wavenumber + beta * beta);
      return beta.real() > 0 &&
                 along_wall.real() > std::max(1.3 * wavenumber, std::abs(along_wall.imag()))
               ? 2 * pi / along_wall.real()
               : HUGE_VAL;
    }
  } // namespace

  template <int dim>
  int refine_at_walls(Grid<dim> &grid, const int degree, const Physics &physics,
                      const std::vector<Source> &sources, const double wavelength)
  {
    const double wavenumber = 2 * pi / wavelength;
    std::map<int, double> largest_on_wall;
    for (const auto &[id, wall] : physics.walls)
      if (const double along_wall = surface_wavelength(*wall, wavenumber);
          std::isfinite(along_wall))
        largest_on_wall[id] = along_wall / host_cells_needed(dim, degree);
    // A cloak keeps the sources away from its obstacle.
    const bool has_near_sources = !physics.has_cloak && sources[0].position;
    if (largest_on_wall.empty() && !has_near_sources)
      return 0;

    constexpr int most_rounds = dim == 2 ? 6 : 2;
    for (int round = 0; round < most_rounds; ++round)
    {
      std::vector<Mark> marks(grid.cells().size(), Mark::keep);
      const std::unique_ptr<Discretization> space = discretize(grid, 1);
      for (const WallPoint &point : space->wall_points())
      {
        const auto of_wall = largest_on_wall.find(point.boundary_id);
        double largest = of_wall == largest_on_wall.end() ? HUGE_VAL : of_wall->second;
        for (const Source &source : sources)
          if (has_near_sources)
            largest = std::min(largest, 0.4 * norm(*source.position - point.position));
        if (grid.cells()[point.cell].longest_edge > largest)
          marks[point.cell] = Mark::refine;
      }
      if (!grid.group().any(std::count(marks.begin(), marks.end(), Mark::refine) > 0))
        return round;
      grid.adapt(marks, Matrix(space->n_cloak_cells(), 1));
    }
    return most_rounds;
  }

  template int refine_at_walls(Grid<2> &, int, const Physics &, const std::vector<Source> &,
                               double);
  template int refine_at_walls(Grid<3> &, int, const Physics &, const std::vector<Source> &,
                               double);
} // namespace cloak
