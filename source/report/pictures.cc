#include <cloak/report/pictures.h>

#include <numeric>

namespace cloak
{
  Pictures take_pictures(const Discretization &space, const CellLattice &all_cells,
                         const Vector &speeds, const NodalFields &fields, const bool with_mesh)
  {
    constexpr int most_pictured = 16;
    const int n_waves = std::min(fields.scattered.columns(), most_pictured);
    // Fewer pixels for many waves keep the report small.
    const int field_pixels = n_waves > 4 ? 240 : 400;

    Vector in_cloak(0., space.n_cells());
    Vector speed_on_cells(1., space.n_cells());
    for (int c = 0; c < space.n_cloak_cells(); ++c)
    {
      in_cloak[space.cloak_cells()[c]] = 1;
      speed_on_cells[space.cloak_cells()[c]] = speeds[c];
    }
    const auto cell_picture = [&](const Frame &frame, const Vector &values)
    {
      const Slice slice(space, all_cells, frame);
      return CellPicture{frame, slice.cell_values(values), slice.cell_values(in_cloak)};
    };

    Pictures pictures;
    const auto real_parts = [&](const Block &block)
    { return Matrix(block.leftCols(n_waves).real()); };
    const Box around_cloak =
      space.cloak_box().grown(0.03 * norm(space.cloak_box().extent()), space.dimension());
    for (int axis = 1; axis < space.dimension(); ++axis)
    {
      pictures.design.push_back(cell_picture(Frame(around_cloak, axis, 640), speed_on_cells));
      // The plane goes through the cloak, which in a user's mesh need not be in the middle.
      const auto through_cloak = [&](Box box)
      {
        const double shift = around_cloak.centre()[3 - axis] - box.centre()[3 - axis];
        box.lower[3 - axis] += shift;
        box.upper[3 - axis] += shift;
        return box;
      };
      const Frame frame(through_cloak(space.domain().observed), axis, field_pixels);
      const Slice slice(space, all_cells, frame);
      FieldPictures &plane = pictures.fields.emplace_back(FieldPictures{
        frame,
        slice.cell_values(in_cloak),
        slice.wave_values(real_parts(fields.scattered)),
        fields.bare_is_on_mesh ? slice.wave_values(real_parts(fields.bare_scattered)) : Matrix(),
        Matrix(frame.size(), n_waves),
        {},
        {}});
      for (int pixel = 0; pixel < frame.size(); ++pixel)
        for (int w = 0; w < n_waves; ++w)
          plane.incident(pixel, w) = fields.incident[w]->value(frame.position(pixel)).real();
      if (fields.validation != nullptr)
      {
        plane.mean = slice.wave_values(real_parts(fields.validation->field_mean));
        plane.deviation = slice.wave_values(fields.validation->field_deviation.slice(0, n_waves));
      }
      if (with_mesh && axis == 1)
      {
        Vector numbers(space.n_cells());
        std::iota(std::begin(numbers), std::end(numbers),
                  static_cast<double>(space.group().offset(space.n_cells())));
        pictures.mesh.push_back(
          cell_picture(Frame(through_cloak(space.domain().outer), axis, 1400), numbers));
      }
    }
    return pictures;
  }
} // namespace cloak
