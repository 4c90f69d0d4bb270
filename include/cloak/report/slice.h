#pragma once

#include <cloak/fem/discretization.h>

namespace cloak
{
  /// A rectangle of pixels through the middle of the domain, in the plane of x and one other axis.
  struct Frame
  {
    /// The frame gets that many pixels along its longer side.
    Frame(const Box &region, int second_axis, int pixels);

    /// Pixels go by rows, from the top left.
    Point position(int pixel) const;
    int size() const { return width * height; }

    Box box;
    int axis;
    int width;
    int height;
  };

  /// Finds the cell and the place in it of each pixel, and evaluates fields there. Results have a
  /// row for each pixel, with NaN where there is no cell. Collective on the group.
  class Slice
  {
  public:
    Slice(const Discretization &space, const CellLattice &all_cells, const Frame &pixels);

    /// Evaluates fields of the wave's space, a column each.
    Matrix wave_values(const Matrix &fields) const;
    /// Evaluates the first n columns. Below an axis they come from `opposite`.
    MultiVector complex_values(const MultiVector &fields, const MultiVector &opposite, int n) const;
    Vector cell_values(const Vector &on_cells) const;
    /// Returns the values of the cloak's cells where there are such, and those of `on_cells`
    /// elsewhere.
    Vector design_values(const Vector &on_cloak_cells, const Vector &on_cells) const;

  private:
    struct Hit
    {
      int pixel;
      int cell;
      Point reference;
    };

    Matrix gathered(Matrix own) const;

    const Discretization &discretization;
    std::vector<Hit> hits;
    /// How many ranks have each pixel.
    Vector coverage;
    /// Pixels from this one on lie below an axis, and show their mirror images' cells.
    int first_below;
  };
} // namespace cloak
