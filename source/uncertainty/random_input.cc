#include <cloak/base/profile.h>
#include <cloak/uncertainty/common_offset.h>
#include <cloak/uncertainty/random_input.h>

namespace cloak
{
  std::vector<RandomInputType> &random_input_types()
  {
    static std::vector<RandomInputType> types{common_offset_type()};
    return types;
  }

  void RandomInput::collect(Matrix &loads) const
  {
    const int n_further = loads.rows() - layout().rows();
    if (n_further == 0)
      return layout().collect(loads);
    Matrix on_nodes = loads.topRows(layout().rows());
    layout().collect(on_nodes);
    loads.topRows(layout().rows()) = on_nodes;
    const Communicator &group = layout().group();
    loads.bottomRows(n_further) =
      (group.is_root() ? 1. : 0.) * group.sum(Matrix(loads.bottomRows(n_further)));
  }

  Matrix RandomInput::white_noise(const Stream stream, const Range &numbers) const
  {
    const PhaseTimer timer(Phase::prior);
    const NoiseSpace &noise = discretization.noise();
    const int n_points = noise.own_basis.points_per_cell();
    const RandomNormals random{seed, stream};
    Matrix loads(basis().n_rows, numbers.size);
    CellValues<double> values(noise.own_basis, numbers.size);
    std::vector<double> normals(n_points);
    for (int cell = 0; cell < noise.own_basis.n_cells(); ++cell)
    {
      for (int j = 0; j < numbers.size; ++j)
      {
        random.fill(numbers.first + j, discretization.cloak_numbers()[cell], normals.data(),
                    n_points);
        for (int q = 0; q < n_points; ++q)
          values[q][j] = std::sqrt(noise.own_weights[cell * n_points + q]) * normals[q];
      }
      values.integrate(cell, loads);
    }
    // No cell has a negative number.
    for (int k = 0; k < loads.rows() - layout().rows() && layout().group().is_root(); ++k)
      for (int j = 0; j < numbers.size; ++j)
        loads(layout().rows() + k, j) = random(numbers.first + j, -1 - k);
    return loads;
  }

  std::vector<double> RandomInput::node_identities() const
  {
    // A node's name is the global number of the first cell corner that lies on it.
    const NoiseSpace &noise = discretization.noise();
    Matrix first = Matrix::Constant(noise.layout->rows(), 1, HUGE_VAL);
    const Numbering corners =
      discretization.cloak_numbers().subdivided(noise.own_basis.nodes_per_cell());
    for (int k = 0; k < count(noise.own_basis.rows); ++k)
    {
      double &least = first(noise.own_basis.rows[k], 0);
      least = std::min(least, static_cast<double>(corners[k]));
    }
    noise.layout->take_minimum(first);
    return {first.data(), first.row_data(noise.layout->owned_rows())};
  }
} // namespace cloak
