#include <cloak/material/sound_speed_law.h>
#include <cloak/material/table_law.h>

namespace cloak
{
  ComplexVector MaterialLaw::wavenumbers(const Vector &m) const
  {
    Coefficients at = derivative(0, m);
    for (int i = 0; i < count(m); ++i)
      at.b[i] = std::sqrt(has_constant_density() ? at.b[i] : at.b[i] / at.a[i]);
    return at.b;
  }

  Vector MaterialLaw::sound_speeds(const Vector &m) const
  {
    return column(
      Eigen::Map<const Eigen::VectorXcd>(wavenumbers(m).data(), count(m)).real().cwiseInverse());
  }

  Vector MaterialLaw::densities(const Vector &m) const
  {
    return has_constant_density() ? Vector(1., m.size()) : Vector(1. / derivative(0, m).a);
  }

  std::shared_ptr<const MaterialLaw> make_material_law(const MediumSettings &medium,
                                                       const DesignSettings &design)
  {
    if (design.material == MaterialKind::table)
      return make_table_law(design.table);
    return std::make_shared<SoundSpeedLaw>(medium.attenuation);
  }
} // namespace cloak
