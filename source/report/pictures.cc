#include <cloak/report/pictures.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    /// Returns the pixels that lie beyond a tight domain's rim, and their places.
    std::pair<std::vector<int>, std::vector<Point>> beyond_rim(const Domain &domain,
                                                               const Frame &frame)
    {
      std::pair<std::vector<int>, std::vector<Point>> outside;
      for (int pixel = 0; pixel < frame.size() && domain.is_tight(); ++pixel)
        if (const Point x = frame.position(pixel); domain.beyond(domain.observed, x) > 0)
        {
          outside.first.push_back(pixel);
          outside.second.push_back(x);
        }
      return outside;
    }

    /// Returns on the group's root n waves at points, which the ranks share out.
    MultiVector shared_values(const std::vector<Point> &points, const int n,
                              const Communicator &group,
                              const std::function<MultiVector(const std::vector<Point> &)> &field)
    {
      const Range own = group.share(count(points));
      const auto first = points.begin() + own.first;
      const MultiVector values = field({first, first + own.size}).leftCols(n);
      const Matrix real = group.gather_rows(Matrix(values.real()));
      MultiVector all(real.rows(), n);
      all.real() = real;
      all.imag() = group.gather_rows(Matrix(values.imag()));
      return all;
    }

    void fill_from_series(const Discretization &space, const NodalFields &fields,
                          FieldPictures &plane)
    {
      const auto [pixels, points] = beyond_rim(space.domain(), plane.frame);
      const int n = plane.scattered.columns();
      const MultiVector scattered = shared_values(
        points, n, space.group(), [&](const auto &own) { return fields.outer->at(own); });
      const MultiVector bare = shared_values(
        points, n, space.group(), [&](const auto &own) { return fields.bare_outer->at(own); });
      for (int i = 0; i < scattered.rows(); ++i)
      {
        plane.in_cloak[pixels[i]] = 0;
        plane.scattered.row(pixels[i]) = scattered.row(i);
        plane.bare_scattered.row(pixels[i]) = bare.row(i);
      }
    }

    MultiVector incident_pixels(const Frame &frame, const IncidentWaves &incident, const int n,
                                const Communicator &group)
    {
      std::vector<Point> points(frame.size());
      for (int pixel = 0; pixel < frame.size(); ++pixel)
        points[pixel] = frame.position(pixel);
      return shared_values(points, n, group,
                           [&](const std::vector<Point> &own)
                           {
                             MultiVector values(count(own), n);
                             for (int i = 0; i < values.rows(); ++i)
                               for (int w = 0; w < n; ++w)
                                 values(i, w) = incident[w]->value(own[i]);
                             return values;
                           });
    }
  } // namespace

  Pictures take_pictures(const Discretization &space, const CellLattice &all_cells,
                         const std::vector<Vector> &properties, const NodalFields &fields,
                         const int most_waves, const bool with_mesh)
  {
    const int n_waves = std::min(fields.scattered.columns(), most_waves);
    // Fewer pixels for many waves keep the report small.
    const int field_pixels = n_waves > 4 ? 240 : 400;

    const auto on_all_cells = [&](const double cloak, const double host, const double fluids)
    {
      Vector values(space.n_cells());
      for (int c = 0; c < space.n_cells(); ++c)
        values[c] = space.is_in_other_fluid(c) ? fluids : host;
      for (int c = 0; c < space.n_cloak_cells(); ++c)
        values[space.cloak_cells()[c]] = cloak;
      return values;
    };
    // Without a material there is no cloak to mark.
    Vector in_cloak = on_all_cells(properties.empty() ? 0 : 1, 0, 0);
    for (int c = 0; c < space.n_cells(); ++c)
      if (space.is_in_other_fluid(c))
        in_cloak[c] = -1 - fluid_of(all_cells.regions[c]);
    const auto design_picture = [&](const Frame &frame, const Vector &property)
    {
      const Slice slice(space, all_cells, frame);
      CellPicture picture{frame, slice.design_values(property, on_all_cells(1, 1, NAN)),
                          slice.cell_values(in_cloak)};
      for (const int pixel : beyond_rim(space.domain(), frame).first)
      {
        picture.values[pixel] = 1;
        picture.in_cloak[pixel] = 0;
      }
      return picture;
    };

    Pictures pictures;
    const Domain &domain = space.domain();
    const auto whole = [&](const Box &box) { return domain.symmetry().section(box); };
    const Box around_cloak =
      whole(space.cloak_box()).grown(0.03 * norm(space.cloak_box().extent()), space.dimension());
    for (int axis = 1; axis < space.dimension(); ++axis)
    {
      for (int p = 0; p < count(properties); ++p)
        pictures.design.at(p).push_back(
          design_picture(Frame(around_cloak, axis, 640), properties[p]));
      // The plane goes through the cloak, which in a user's mesh need not be in the middle.
      const auto through_cloak = [&](Box box)
      {
        const double shift = around_cloak.centre()[3 - axis] - box.centre()[3 - axis];
        box.lower[3 - axis] += shift;
        box.upper[3 - axis] += shift;
        return box;
      };
      const Frame frame(through_cloak(whole(domain.pictured())), axis, field_pixels);
      const Slice slice(space, all_cells, frame);
      FieldPictures &plane = pictures.fields.emplace_back(
        FieldPictures{frame,
                      slice.cell_values(in_cloak),
                      slice.complex_values(fields.scattered, fields.opposite, n_waves),
                      fields.bare_is_on_mesh
                        ? slice.complex_values(fields.bare_scattered, fields.bare_opposite, n_waves)
                        : MultiVector(),
                      incident_pixels(frame, fields.incident, n_waves, space.group()),
                      Frame(through_cloak(domain.observed), axis, field_pixels),
                      {},
                      {},
                      {}});
      if (fields.outer)
        fill_from_series(space, fields, plane);
      if (fields.validation != nullptr)
      {
        const Slice known(space, all_cells, plane.noise_frame);
        plane.noise_in_cloak = known.cell_values(in_cloak);
        plane.mean = known.wave_values(fields.validation->field_mean.leftCols(n_waves).real());
        plane.deviation = known.wave_values(fields.validation->field_deviation.slice(0, n_waves));
        // The samples' fields are known only on the mesh, and mean nothing in its PML.
        for (const int pixel : beyond_rim(domain, plane.noise_frame).first)
          plane.mean.row(pixel) = plane.deviation.row(pixel).setConstant(NAN);
      }
      if (with_mesh && axis == 1)
      {
        Vector numbers(space.n_cells());
        std::iota(std::begin(numbers), std::end(numbers),
                  static_cast<double>(space.group().offset(space.n_cells())));
        const Frame all(through_cloak(domain.outer), axis, 1400);
        const Slice of_mesh(space, all_cells, all);
        pictures.mesh.push_back({all, of_mesh.cell_values(numbers), of_mesh.cell_values(in_cloak)});
      }
    }
    return pictures;
  }
} // namespace cloak
