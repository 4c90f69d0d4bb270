#include <cloak/wave/goal.h>
#include <cloak/wave/point_reader.h>

namespace cloak
{
  namespace
  {
    /// Q is the weighted mean of |w|² at the receivers.
    class ReceiverGoal : public Goal
    {
    public:
      ReceiverGoal(std::shared_ptr<const Receivers> places, const bool focus)
        : receivers(std::move(places)), focuses(focus)
      {
      }

      DenseRows dense_rows(const ObservedWaves &waves) const override
      {
        // Either the waves or the receivers lie on the axis, so the other harmonics are silent.
        if (waves.harmonic > 0)
          return {};
        const std::vector<Point> &positions = receivers->positions;
        DenseRows dense = PointReader(waves.space, waves.medium, waves.wavenumber, 0, positions)
                            .rows_of({0, count(positions)});
        dense.incident = incident_values(waves.sources, waves.damped_wavenumber(),
                                         waves.space.domain(), positions);
        for (int i = 0; i < count(positions); ++i)
        {
          dense.weights.col(i) *= std::sqrt(receivers->weights[i]);
          dense.incident.row(i) *= std::sqrt(receivers->weights[i]);
        }
        return dense;
      }

      bool observes_total_field() const override { return true; }
      bool observes_receivers() const override { return true; }
      bool maximizes() const override { return focuses; }
      int length_power(int /*space_dimension*/) const override { return 0; }
      bool adds_over_harmonics() const override
      {
        return std::all_of(receivers->positions.begin(), receivers->positions.end(),
                           [](const Point &x) { return x[1] == 0 && x[2] == 0; });
      }

      std::string device() const override { return focuses ? "lens" : "shield"; }
      std::string purpose(bool /*has_obstacle*/) const override
      {
        return focuses ? "to focus sound on the receivers" : "to shield the receivers";
      }
      std::string quantity(const std::string &symbol) const override
      {
        return "mean square pressure" + symbol + " at the receivers";
      }

    private:
      std::shared_ptr<const Receivers> receivers;
      bool focuses;
    };
  } // namespace

  std::shared_ptr<const Goal> make_receiver_goal(const GoalInput &input, const bool focuses)
  {
    if (input.receivers->empty())
      input.values.refuse("Objective/Target",
                          "there are no receivers. Give Receivers/Points, Lines or File.");
    return std::make_shared<ReceiverGoal>(input.receivers, focuses);
  }
} // namespace cloak
