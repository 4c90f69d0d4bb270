#include <cloak/base/row_kernel.h>
#include <cloak/report/slice.h>

namespace cloak
{

  Frame::Frame(const Box &region, const int second_axis, const int pixels)
    : box(region), axis(second_axis)
  {
    const double pixel = std::max(box.extent()[0], box.extent()[axis]) / pixels;
    width = std::max(1, static_cast<int>(std::lround(box.extent()[0] / pixel)));
    height = std::max(1, static_cast<int>(std::lround(box.extent()[axis] / pixel)));
  }

  Point Frame::position(const int pixel) const
  {
    const int row = pixel / width;
    Point point = box.centre();
    point[0] = box.lower[0] + (pixel % width + 0.5) / width * box.extent()[0];
    point[axis] = box.upper[axis] - (row + 0.5) / height * box.extent()[axis];
    // The plane lies a little off the middle, where a symmetric mesh has faces.
    point[3 - axis] += 1e-4 * box.extent()[3 - axis];
    return point;
  }

  Slice::Slice(const Discretization &space, const CellLattice &all_cells, const Frame &pixels)
    : discretization(space), coverage(0., pixels.size()), first_below(pixels.size())
  {
    const bool is_mirrored =
      space.domain().is_axial() && pixels.box.lower[1] < -pixels.box.upper[1] / 2;
    if (is_mirrored)
      first_below = (pixels.height + 1) / 2 * pixels.width;
    // This closes the thin gaps between curved cells of different sizes.
    constexpr double slack = 0.01;
    const int normal = 3 - pixels.axis;
    const double plane = pixels.position(0)[normal];
    for (int cell = 0; cell < all_cells.n_cells(); ++cell)
    {
      Box box;
      for (int i = 0; i < all_cells.points_per_cell(); ++i)
        box.include(all_cells.cell(cell)[i]);
      box = box.grown(0.03 * norm(box.extent()), all_cells.dimension);
      if (plane < box.lower[normal] || plane > box.upper[normal])
        continue;
      const auto index = [](const double fraction, const int n)
      { return static_cast<int>(std::clamp(std::round(fraction * n), 0., 1. * n)); };
      const auto column_at = [&](const double x)
      { return index((x - pixels.box.lower[0]) / pixels.box.extent()[0], pixels.width); };
      const auto row_at = [&](const double y)
      {
        return index((pixels.box.upper[pixels.axis] - y) / pixels.box.extent()[pixels.axis],
                     pixels.height);
      };
      for (int row = row_at(box.upper[pixels.axis]); row < row_at(box.lower[pixels.axis]); ++row)
        for (int pixel = row * pixels.width + column_at(box.lower[0]);
             pixel < row * pixels.width + column_at(box.upper[0]); ++pixel)
          if (const auto reference = coverage[pixel] == 0 && pixel < first_below
                                       ? all_cells.locate(cell, pixels.position(pixel), slack)
                                       : std::nullopt)
          {
            hits.push_back({pixel, cell, *reference});
            coverage[pixel] = 1;
          }
    }
    for (int h = count(hits) - 1; h >= 0 && is_mirrored; --h)
      if (const int image = (pixels.height - 1 - hits[h].pixel / pixels.width) * pixels.width +
                            hits[h].pixel % pixels.width;
          image >= first_below)
      {
        hits.push_back({image, hits[h].cell, hits[h].reference});
        coverage[image] = 1;
      }
    coverage = space.group().sum(coverage);
  }

  Matrix Slice::gathered(Matrix own) const
  {
    Matrix all = discretization.group().sum(std::move(own));
    for (int pixel = 0; pixel < all.rows(); ++pixel)
      all.row(pixel) *= coverage[pixel] > 0 ? 1 / coverage[pixel] : NAN;
    return all;
  }

  Matrix Slice::wave_values(const Matrix &fields) const
  {
    Matrix values(count(coverage), fields.columns());
    std::vector<double> shapes(discretization.nodes_per_cell());
    for (const Hit &hit : hits)
    {
      lagrange_values(discretization.nodes_1d(), discretization.dimension(), hit.reference, -1,
                      shapes.data());
      combine_rows(shapes.data(), discretization.rows_of(hit.cell), count(shapes),
                   fields.real_row(0), fields.real_width(), values.real_row(hit.pixel), false);
    }
    return gathered(std::move(values));
  }

  MultiVector Slice::complex_values(const MultiVector &fields, const MultiVector &opposite,
                                    const int n) const
  {
    const auto evaluate = [&](const MultiVector &all)
    {
      MultiVector values(count(coverage), n);
      values.real() = wave_values(all.leftCols(n).real());
      values.imag() = wave_values(all.leftCols(n).imag());
      return values;
    };
    MultiVector values = evaluate(fields);
    if (const int below = values.rows() - first_below; below > 0)
      values.bottomRows(below) = evaluate(opposite).bottomRows(below);
    return values;
  }

  Vector Slice::cell_values(const Vector &on_cells) const
  {
    AssertDimension(count(on_cells), discretization.n_cells());
    Matrix values(count(coverage), 1);
    for (const Hit &hit : hits)
      values(hit.pixel, 0) = on_cells[hit.cell];
    return column(gathered(std::move(values)));
  }

  Vector Slice::design_values(const Vector &on_cloak_cells, const Vector &on_cells) const
  {
    const std::vector<int> &cloak = discretization.cloak_cells();
    Matrix values(count(coverage), 1);
    for (const Hit &hit : hits)
    {
      const auto first = std::lower_bound(cloak.begin(), cloak.end(), hit.cell);
      values(hit.pixel, 0) =
        first == cloak.end() || *first != hit.cell
          ? on_cells[hit.cell]
          : on_cloak_cells[first - cloak.begin() +
                           subcell_at(hit.reference, discretization.subdivisions(),
                                      discretization.dimension())];
    }
    return column(gathered(std::move(values)));
  }
} // namespace cloak
