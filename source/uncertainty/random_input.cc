#include <cloak/base/profile.h>
#include <cloak/uncertainty/random_input.h>

namespace cloak
{
  namespace
  {
    class JoinedInputs : public RandomInput
    {
    public:
      explicit JoinedInputs(std::vector<std::unique_ptr<RandomInput>> all)
        : RandomInput(all[0]->discretization, all[0]->seed), inputs(std::move(all))
      {
      }

      Matrix samples(const Stream stream, const Range &numbers) const override
      {
        Matrix fields(layout().rows(), numbers.size);
        for (const auto &input : inputs)
          fields += input->samples(stream, numbers);
        return fields;
      }

      Matrix apply_covariance(const Matrix &loads) const override
      {
        Matrix fields(loads.rows(), loads.columns());
        for (const auto &input : inputs)
          fields += input->apply_covariance(loads);
        return fields;
      }

    private:
      std::vector<std::unique_ptr<RandomInput>> inputs;
    };
  } // namespace

  std::unique_ptr<RandomInput> join(std::vector<std::unique_ptr<RandomInput>> inputs)
  {
    Assert(!inputs.empty(), dealii::ExcEmptyObject());
    if (inputs.size() == 1)
      return std::move(inputs[0]);
    return std::make_unique<JoinedInputs>(std::move(inputs));
  }

  std::vector<RandomInputType> &random_input_types()
  {
    static std::vector<RandomInputType> types;
    return types;
  }

  Matrix RandomInput::white_noise(const Stream stream, const Range &numbers) const
  {
    const PhaseTimer timer(Phase::prior);
    const NoiseSpace &noise = discretization.noise();
    const int n_points = noise.own_basis.points_per_cell();
    const RandomNormals random{seed, stream};
    Matrix loads(noise.layout->rows(), numbers.size);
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
