#include <cloak/material/named_medium.h>
#include <cloak/wave/random_conditions.h>

namespace cloak
{
  namespace
  {
    /// The temperature changes the sound speed, the density and the boundary layers together.
    class RandomTemperature : public RandomCondition
    {
    public:
      explicit RandomTemperature(const double deviation) : kelvin(deviation) {}

      std::string name() const override { return "temperature"; }
      void change(const double deviations, const Domain & /*domain*/,
                  Conditions &conditions) const override
      {
        conditions.host = warmed(conditions.host, deviations * kelvin);
      }

    private:
      double kelvin;
    };

    class RandomSoundSpeed : public RandomCondition
    {
    public:
      explicit RandomSoundSpeed(const double deviation) : share(deviation) {}

      std::string name() const override { return "sound speed"; }
      void change(const double deviations, const Domain & /*domain*/,
                  Conditions &conditions) const override
      {
        conditions.host = conditions.host.changed_by(1 + deviations * share, 1);
      }

    private:
      double share;
    };

    /// Turns all plane waves alike, and moves point sources around the centre of the box.
    class RandomAngle : public RandomCondition
    {
    public:
      explicit RandomAngle(const double degrees) : radians(degrees * pi / 180) {}

      std::string name() const override { return "angle"; }
      bool keeps_host() const override { return true; }
      void change(const double deviations, const Domain &domain,
                  Conditions &conditions) const override
      {
        for (Source &source : conditions.sources)
        {
          source.direction = turned(source.direction, deviations * radians);
          if (!source.position)
            continue;
          const Point place =
            domain.centre() + turned(*source.position - domain.centre(), deviations * radians);
          // With its reflection, a source below the ground is the same as its mirror image.
          source.position = domain.has_floor() && place[1] < domain.ground_level()
                              ? domain.mirror_image(place)
                              : place;
        }
      }

    private:
      /// Turns a vector in the sense from x towards y, or towards x if it lies along z.
      static Point turned(const Point &vector, const double angle)
      {
        const Point across = cross(Point(0, 0, 1), vector);
        const Point side =
          norm(across) > 1e-9 * norm(vector) ? Point(across / norm(across)) : Point(1, 0, 0);
        return std::cos(angle) * vector + std::sin(angle) * norm(vector) * side;
      }

      double radians;
    };
  } // namespace

  void RandomConditions::declare_parameters(ParameterValues &values)
  {
    values.declare_entry("Uncertainty/Temperature deviation", "0", Pattern::number(0, 20),
                         "The standard deviation of Waves/Temperature, in kelvin.");
    values.declare_entry(
      "Uncertainty/Sound speed deviation", "0", Pattern::number(0, 0.1),
      "The standard deviation of the host's sound speed, as a share of it: 0.01 is 1%.");
    values.declare_entry(
      "Uncertainty/Angle deviation", "0", Pattern::number(0, 20),
      "The standard deviation of the waves' direction, or of the point sources' bearing from "
      "the centre of the box, in degrees.");
  }

  void RandomConditions::parse_parameters(const ParameterValues &values, const MediumSettings &host,
                                          const int user_seed)
  {
    // No random input has this seed.
    seed = user_seed + (std::uint64_t(1) << 56U);
    if (const double kelvin = values.number("Uncertainty/Temperature deviation"); kelvin > 0)
    {
      if (host.name.empty())
        values.refuse("Uncertainty/Temperature deviation",
                      "this needs Waves/Medium, which says what the host is. For another host, "
                      "give Sound speed deviation.");
      kinds.push_back(std::make_shared<RandomTemperature>(kelvin));
    }
    if (const double share = values.number("Uncertainty/Sound speed deviation"); share > 0)
      kinds.push_back(std::make_shared<RandomSoundSpeed>(share));
    if (const double degrees = values.number("Uncertainty/Angle deviation"); degrees > 0)
      kinds.push_back(std::make_shared<RandomAngle>(degrees));
  }

  Matrix RandomConditions::draw(const Stream stream, const Range &numbers) const
  {
    const RandomNormals random{seed, stream};
    Matrix deviations(size(), numbers.size);
    for (int k = 0; k < size(); ++k)
      for (int j = 0; j < numbers.size; ++j)
        deviations(k, j) = random(numbers.first + j, k);
    return deviations;
  }

  Conditions RandomConditions::changed(Conditions nominal, const Domain &domain,
                                       const Vector &deviations) const
  {
    AssertDimension(count(deviations), size());
    for (int k = 0; k < size(); ++k)
      kinds[k]->change(deviations[k], domain, nominal);
    return nominal;
  }

  std::vector<Conditions> RandomConditions::at_rule_points(const Conditions &nominal,
                                                           const Domain &domain) const
  {
    std::vector<Conditions> points;
    for (const auto &kind : kinds)
      for (const double deviations : {-rule_point, rule_point})
        kind->change(deviations, domain, points.emplace_back(nominal));
    return points;
  }
} // namespace cloak
