#include <cloak/uncertainty/common_offset.h>

namespace cloak
{
  namespace
  {
    class CommonOffset : public RandomInput
    {
    public:
      CommonOffset(const Discretization &space, const std::uint64_t random_seed, const double size)
        : RandomInput(space, random_seed), deviation(size)
      {
      }

      std::string name() const override { return "offset"; }
      std::int64_t count_directions() const override { return 1; }

      Matrix samples(const Stream stream, const Range &numbers) const override
      {
        const RandomNormals random{seed, stream};
        Matrix fields(layout().rows(), numbers.size);
        for (int j = 0; j < numbers.size; ++j)
          fields.col(j).setConstant(deviation * random(numbers.first + j, 0));
        return fields;
      }

      Matrix apply_covariance(const Matrix &loads) const override
      {
        const Matrix sums = layout().group().sum(Matrix(loads.colwise().sum()));
        return deviation * deviation * sums.replicate(loads.rows(), 1);
      }

    private:
      double deviation;
    };

    void declare_offset(ParameterValues &values)
    {
      values.declare_entry("Uncertainty/Offset deviation", "0", Pattern::number(0),
                           "The standard deviation of one error for the whole cloak, in the unit "
                           "of Standard deviation. "
                           "It moves all edges of solid parts alike, as a wrong kerf does.");
    }

    RandomInputFactory parse_offset(const ParameterValues &values)
    {
      const double deviation = values.number("Uncertainty/Offset deviation");
      if (deviation == 0)
        return {};
      return [=](const Discretization &space, const std::uint64_t seed)
      { return std::make_unique<CommonOffset>(space, seed, deviation); };
    }
  } // namespace

  RandomInputType common_offset_type()
  {
    return {declare_offset, parse_offset};
  }
} // namespace cloak
