#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/inner_boundary.h>

namespace cloak
{
  InnerBoundary::InnerBoundary(const Discretization &space, const MediumSettings &medium,
                               const double wavenumber, const int harmonic)
    : group(space.group())
  {
    const PhaseTimer timer(Phase::assembly);
    const NodeLayout &layout = *space.layout();
    Matrix is_on_boundary(layout.rows(), 1);
    space.visit_inner_boundary(
      [&](const FaceRule &rule)
      {
        add_dipoles(space, rule);
        for (const int row : patches.back().places)
          layout.for_each_parent(row, [&](const int parent, double /*weight*/)
                                 { is_on_boundary(parent, 0) = 1; });
      });
    // A cell may touch Γ with a corner alone, and the face beside it belong to another rank.
    layout.send_to_owners(is_on_boundary);
    layout.update_ghosts(is_on_boundary);
    add_monopoles(space, medium, wavenumber, harmonic, is_on_boundary);
    number_rows();
  }

  void InnerBoundary::add_dipoles(const Discretization &space, const FaceRule &rule)
  {
    const std::vector<int> nodes = space.nodes_on_face(rule.face);
    Patch &patch = patches.emplace_back();
    for (const int node : nodes)
      patch.places.push_back(space.rows_of(rule.cell)[node]);
    patch.weights = rule.shapes.select_columns(nodes).transpose().cast<Complex>();
    for (int q = 0; q < count(rule.points); ++q)
    {
      patch.emitters.push_back(count(emitters));
      emitters.push_back({rule.points[q], 0, -rule.weights[q], rule.normals[q]});
      face_widths.push_back(rule.diameter / std::sqrt(space.dimension() - 1));
    }
  }

  void InnerBoundary::add_monopoles(const Discretization &space, const MediumSettings &medium,
                                    const double wavenumber, const int harmonic,
                                    const Matrix &is_on_boundary)
  {
    const std::vector<Point> positions = space.node_positions();
    const auto visit_boundary_nodes = [&](const int cell, const auto &visit)
    {
      for (int i = 0; i < space.nodes_per_cell(); ++i)
        space.layout()->for_each_parent(space.rows_of(cell)[i],
                                        [&](const int parent, const double weight)
                                        {
                                          if (is_on_boundary(parent, 0) > 0)
                                            visit(i, parent, weight);
                                        });
    };
    const auto touches_boundary = [&](const int cell)
    {
      bool touches = false;
      if (!space.is_in_cloak(cell) && !space.is_in_other_fluid(cell))
        visit_boundary_nodes(cell, [&](int, int, double) { touches = true; });
      return touches;
    };

    std::map<int, int> emitter_of_row;
    for (const HarmonicPart part : {HarmonicPart::plain, HarmonicPart::around})
      if (const double factor = part == HarmonicPart::plain ? 1 : harmonic * harmonic; factor > 0)
        space.visit_helmholtz(
          wavenumber, medium, part, touches_boundary,
          [&](const int cell, const MultiVector &matrix)
          {
            std::map<int, Eigen::VectorXcd> loads;
            visit_boundary_nodes(
              cell,
              [&](const int node, const int row, const double weight)
              {
                loads.try_emplace(row, Eigen::VectorXcd::Zero(matrix.rows())).first->second +=
                  factor * weight * matrix.col(node);
              });
            Patch &patch = patches.emplace_back();
            patch.places.assign(space.rows_of(cell), space.rows_of(cell) + matrix.rows());
            patch.weights = MultiVector(matrix.rows(), count(loads));
            for (const auto &[row, load] : loads)
            {
              const auto [entry, is_new] = emitter_of_row.emplace(row, count(emitters));
              if (is_new)
                emitters.push_back({positions[row], 1});
              patch.weights.col(count(patch.emitters)) = load;
              patch.emitters.push_back(entry->second);
            }
          });
  }

  /// Until now the patches' places have been rows of the mesh.
  void InnerBoundary::number_rows()
  {
    for (const Patch &patch : patches)
      rows.insert(rows.end(), patch.places.begin(), patch.places.end());
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (Patch &patch : patches)
      for (int &place : patch.places)
        place = static_cast<int>(std::lower_bound(rows.begin(), rows.end(), place) - rows.begin());
  }

  DenseRows InnerBoundary::rows_for(const IncidentWaves &receivers) const
  {
    const PhaseTimer timer(Phase::assembly);
    MultiVector heard(count(emitters), count(receivers));
    for (int e = 0; e < heard.rows(); ++e)
      for (int i = 0; i < heard.columns(); ++i)
        heard(e, i) = emitters[e].heard_by(*receivers[i]);
    MultiVector weights(count(rows), count(receivers));
    for (const Patch &patch : patches)
      weights.add_rows(patch.places, product(patch.weights, heard.select_rows(patch.emitters)));
    return {rows, std::move(weights)};
  }

  Vector InnerBoundary::clearances(const std::vector<Point> &positions) const
  {
    Matrix own = Matrix::Constant(1, count(positions), HUGE_VAL);
    for (int i = 0; i < own.columns(); ++i)
      for (int e = 0; e < count(face_widths); ++e)
        own(0, i) = std::min(own(0, i), norm(positions[i] - emitters[e].position) / face_widths[e]);
    return column(group.gather_rows(own, true).colwise().minCoeff().transpose());
  }
} // namespace cloak
