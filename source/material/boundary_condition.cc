#include <cloak/base/errors.h>
#include <cloak/material/boundary_condition.h>

namespace cloak
{
  namespace
  {
    class SoundSoft : public BoundaryCondition
    {
      bool is_constraint() const override { return true; }
    };

    /// A rigid wall that has the temperature of the fluid at rest, after Berggren, Bernland and
    /// Noreland (J. Comput. Phys. 371, 2018).
    class LossyWall : public BoundaryCondition
    {
    public:
      explicit LossyWall(MediumSettings medium) : host(std::move(medium)) {}

      WallCoefficients coefficients(const double wavenumber) const override
      {
        const Complex half(0.5, 0.5);
        return {half * host.thermal_layer(wavenumber) * wavenumber * wavenumber,
                -half * host.viscous_layer(wavenumber)};
      }
      bool uses_gradients() const override { return true; }
      bool needs_host() const override { return true; }

    private:
      MediumSettings host;
    };

    std::shared_ptr<const BoundaryCondition>
    make_rigid_wall(const std::vector<double> & /*numbers*/, const MediumSettings &host)
    {
      return host.wall_loss ? std::make_shared<LossyWall>(host)
                            : std::make_shared<BoundaryCondition>();
    }

    /// A wall whose pressure over its velocity is z times the host's.
    class Impedance : public BoundaryCondition
    {
    public:
      Impedance(const std::vector<double> &parts, const MediumSettings &host)
      {
        if (parts.empty() || parts.size() > 2)
          throw InputError("write an impedance as its real and its imaginary part, with decimal "
                           "points, as in 830, 415.");
        if (parts[0] < 0)
          throw InputError("a wall whose impedance has a negative real part would send out energy. "
                           "The velocity counts into the wall.");
        z = Complex(parts[0], parts.size() == 2 ? parts[1] : 0) / (host.density * host.sound_speed);
        if (!(std::abs(z) > 1e-8) || !std::isfinite(std::abs(z)))
          throw InputError("an impedance of next to 0 is sound-soft, and an infinite one "
                           "sound-hard. Say that instead.");
      }

      WallCoefficients coefficients(const double wavenumber) const override
      {
        return {Complex(0, wavenumber) / z};
      }

    private:
      Complex z;
    };
  } // namespace

  std::vector<WallType> &wall_types()
  {
    static std::vector<WallType> types{
      {"sound-hard", "", make_rigid_wall},
      {"sound-soft", "", [](const auto &...) { return std::make_shared<SoundSoft>(); }},
      {"impedance",
       "The pressure over the velocity into the wall: its real and imaginary part, as in 830, 415. "
       "Time goes as exp(-i omega t), so a spring's imaginary part is positive.",
       [](const auto &...given) { return std::make_shared<Impedance>(given...); }}};
    return types;
  }

  std::shared_ptr<const BoundaryCondition> make_boundary_condition(const Wall &wall,
                                                                   const MediumSettings &host)
  {
    for (const WallType &type : wall_types())
      if (type.name == wall.kind)
        return type.make(wall.numbers, host);
    throw RunError("The wall " + wall.kind + " is not registered.");
  }
} // namespace cloak
