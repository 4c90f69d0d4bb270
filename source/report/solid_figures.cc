#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/report/figures.h>
#include <cloak/report/svg.h>

namespace cloak
{
  namespace
  {
    /// Returns the lattice's points along each edge that only one cell has. The axis is no edge.
    std::vector<std::vector<int>> solid_outlines(const CellLattice &cells, const bool has_axis)
    {
      const double tiny = 1e-7 * norm(bounding_box(cells.points).extent());
      const int n = cells.intervals;
      std::map<std::pair<long, long>, std::vector<int>> by_middle;
      for (int c = 0; c < cells.n_cells(); ++c)
        for (const auto &[first, stride] :
             {std::pair(0, 1), {n * (n + 1), 1}, {0, n + 1}, {n, n + 1}})
        {
          std::vector<int> edge(n + 1);
          for (int i = 0; i <= n; ++i)
            edge[i] = c * cells.points_per_cell() + first + i * stride;
          const Point middle = (cells.points[edge[0]] + cells.points[edge[n]]) / (2 * tiny);
          const std::pair key(std::lround(middle[0] + 0.3), std::lround(middle[1] + 0.3));
          if (by_middle.erase(key) == 0 && !(has_axis && key.second == 0))
            by_middle[key] = edge;
        }
      std::vector<std::vector<int>> edges;
      edges.reserve(by_middle.size());
      for (auto &[middle, edge] : by_middle)
        edges.push_back(std::move(edge));
      return edges;
    }

    Figure displacement_figure(const Results &results, const Displacements &solids, const int wave)
    {
      const bool has_axis = solids.opposite.columns() > 0;
      const std::vector<Point> &points = solids.cells.points;
      const Box body = results.symmetry->section(bounding_box(points));
      const Box box = body.grown(0.1 * body.extent().maxCoeff(), 2);
      const Point size = (420 / box.extent().maxCoeff()) * box.extent();
      const Axis x{
        with_unit("x", results.unit), box.lower[0], box.upper[0], false, 60, 60 + size[0]};
      const Axis y{
        with_unit("y", results.unit), box.lower[1], box.upper[1], false, 12 + size[1], 12};

      // At this phase the sum of the displacement's squares is greatest.
      const Complex phase =
        std::polar(1., -std::arg(solids.values.col(wave).array().square().sum()) / 2);
      const auto moved = [&](const MultiVector &half, const int point)
      {
        return Point((phase * half(2 * point, wave)).real(),
                     (phase * half(2 * point + 1, wave)).real());
      };
      double largest = 1e-300;
      for (int point = 0; point < count(points); ++point)
        largest = std::max({largest, norm(moved(solids.values, point)),
                            has_axis ? norm(moved(solids.opposite, point)) : 0});

      Svg svg(x.end + 20, y.start + 46);
      const std::vector<std::vector<int>> edges = solid_outlines(solids.cells, has_axis);
      for (const auto &[scale, colour] :
           {std::pair(0., "#8c8c8c"), {0.07 * body.extent().maxCoeff() / largest, "#0072b2"}})
      {
        std::string path;
        for (int half = 0; half < (has_axis ? 2 : 1); ++half)
          for (const std::vector<int> &edge : edges)
            for (const int point : edge)
            {
              const Point place =
                points[point] + scale * moved(half == 0 ? solids.values : solids.opposite, point);
              path += text(point == edge[0] ? "M" : "L", std::round(10 * x(place[0])) / 10, " ",
                           std::round(10 * y(half == 0 ? place[1] : -place[1])) / 10);
            }
        svg.add(text("<path fill='none' stroke-width='1.5' stroke-linecap='round' stroke='", colour,
                     "' d='", path, "'/>"));
      }
      svg.axes(x, y, false);
      const std::string caption =
        text("The solid at rest (grey) and as it swings (blue, enlarged) for ",
             wave_name(results, wave), ". It moves up to ", rounded_text(largest, 2),
             " times as far as the host does in a plane wave of unit pressure.");
      return {text("displacement-", wave), caption, svg.finish(caption)};
    }
  } // namespace

  void add_solid_figures(const Results &results, const Displacements &solids,
                         std::vector<Figure> &figures)
  {
    const Range shown = results.shown_waves();
    for (int w = shown.first; w < std::min(shown.first + shown.size, solids.values.columns()); ++w)
      figures.push_back(displacement_figure(results, solids, w));
  }
} // namespace cloak
