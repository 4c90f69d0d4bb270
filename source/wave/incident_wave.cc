#include <cloak/base/errors.h>
#include <cloak/base/hankel.h>
#include <cloak/base/numbers.h>
#include <cloak/wave/incident_wave.h>

namespace cloak
{
  namespace
  {
    /// Its phase is 0 at the origin. If it is damped, it has the amplitude 1 at `reference`.
    class PlaneWave : public IncidentWave
    {
    public:
      PlaneWave(const Complex &k, const Point &direction, Point unit_place)
        : wave_vector(k.real() * direction), decay(k.imag() * direction),
          reference(std::move(unit_place)), is_damped(k.imag() != 0)
      {
      }

      Complex value(const Point &x) const override
      {
        return std::polar(is_damped ? std::exp(dot(decay, reference - x)) : 1.,
                          dot(wave_vector, x));
      }

      Complex derivative(const Point &x, const Point &direction) const override
      {
        return times({-dot(decay, direction), dot(wave_vector, direction)}, value(x));
      }

    private:
      Point wave_vector;
      Point decay;
      Point reference;
      bool is_damped;
    };

    /// A multiple of H₀(kr) in 2D, and of e^(ikr) / r in 3D, where k is real.
    class PointWave : public IncidentWave
    {
    public:
      PointWave(Point origin, const Complex &wavenumber, const int space_dimension,
                const Complex &factor)
        : position(std::move(origin)), k(wavenumber), dimension(space_dimension), amplitude(factor)
      {
      }

      Complex value(const Point &x) const override
      {
        // A node may lie on the source itself. Nothing there is used, but it must be finite.
        const double r = norm(x - position);
        return r == 0 ? 0
                      : amplitude *
                          (dimension == 2 ? hankel(0, k * r) : std::polar(1 / r, k.real() * r));
      }

      Complex derivative(const Point &x, const Point &direction) const override
      {
        const double r = norm(x - position);
        const Complex slope =
          dimension == 2 ? -k * amplitude * hankel(1, k * r) : Complex(-1 / r, k.real()) * value(x);
        return slope * dot(x - position, direction) / r;
      }

    private:
      Point position;
      Complex k;
      int dimension;
      Complex amplitude;
    };

    class ReflectedWave : public IncidentWave
    {
    public:
      ReflectedWave(std::shared_ptr<const IncidentWave> wave, Domain with_ground)
        : direct(std::move(wave)), domain(std::move(with_ground)),
          sign(domain.ground == Ground::sound_hard ? 1 : -1)
      {
      }

      Complex value(const Point &x) const override
      {
        return direct->value(x) + sign * direct->value(domain.mirror_image(x));
      }

      Complex derivative(const Point &x, const Point &direction) const override
      {
        return direct->derivative(x, direction) +
               sign * direct->derivative(domain.mirror_image(x),
                                         {direction[0], -direction[1], direction[2]});
      }

    private:
      std::shared_ptr<const IncidentWave> direct;
      Domain domain;
      double sign;
    };

    std::shared_ptr<const IncidentWave> with_reflection(std::shared_ptr<const IncidentWave> wave,
                                                        const Domain &domain)
    {
      return domain.has_floor() ? std::make_shared<ReflectedWave>(std::move(wave), domain) : wave;
    }
  } // namespace

  IncidentWaves make_incident_waves(const std::vector<Source> &sources, const Complex &k,
                                    const Domain &domain)
  {
    IncidentWaves waves;
    for (const Source &source : sources)
      if (source.position)
        waves.push_back(std::make_shared<PointWave>(
          *source.position, k, domain.space_dimension(),
          1 / std::abs(PointWave(*source.position, k, domain.space_dimension(), 1)
                         .value(source.reference.value_or(domain.centre())))));
      else
        waves.push_back(std::make_shared<PlaneWave>(k, source.direction,
                                                    source.reference.value_or(domain.centre())));
    for (auto &wave : waves)
      wave = with_reflection(wave, domain);
    return waves;
  }

  MultiVector incident_values(const std::vector<Source> &sources, const Complex &k,
                              const Domain &domain, const std::vector<Point> &positions)
  {
    const IncidentWaves waves = make_incident_waves(sources, k, domain);
    MultiVector values(count(positions), count(waves));
    for (int i = 0; i < values.rows(); ++i)
      for (int j = 0; j < values.columns(); ++j)
        values(i, j) = waves[j]->value(positions[i]);
    return values;
  }

  std::shared_ptr<const IncidentWave> green_function(const Point &position, const Complex &k,
                                                     const Domain &domain)
  {
    return with_reflection(
      std::make_shared<PointWave>(position, k, domain.space_dimension(),
                                  domain.space_dimension() == 2 ? Complex(0, 0.25) : 1 / (4 * pi)),
      domain);
  }

  std::vector<Source> place_sources(std::vector<Source> sources, const Discretization &space,
                                    const Physics &physics)
  {
    const int dimension = space.dimension();
    const Domain &domain = space.domain();
    for (Source &source : sources)
    {
      if (!source.position)
        continue;
      const Point &position = *source.position;
      const std::string start =
        "Waves/Point sources: the source at " + point_text(position, dimension);
      const bool has_floor = domain.has_floor();
      if (has_floor && domain.is_on_ground(position) &&
          (domain.ground == Ground::sound_soft ||
           !domain.is_on_ground(domain.mirror_image(position))))
        throw InputError(
          text(start, " must lie above the ground, which is at y = ", domain.ground_level(), "."));
      // The obstacle's surface, with its mirror image, subtends a full angle from inside it, and
      // none from outside.
      double angle = 0;
      bool too_close = false;
      for (const WallPoint &point : space.wall_points())
      {
        const Point offset = position - point.position;
        angle += point.weight * dot(offset, point.normal) /
                 std::pow(norm(offset), domain.space_dimension());
        if (const Point mirrored = domain.mirror_image(position) - point.position; has_floor)
          angle += point.weight * dot(mirrored, point.normal) / std::pow(norm(mirrored), dimension);
        too_close = too_close || std::pow(norm(offset), dimension - 1) <
                                   4 * point.weight / domain.symmetry().weight(point.position);
      }
      for (int c = 0; c < space.n_cloak_cells() && physics.has_cloak; ++c)
        too_close = too_close || std::pow(norm(position - space.cell_centres()[c]), dimension) <
                                   space.mesh_measure(c);
      const Point inward = domain.centre() - position;
      if (space.group().any(too_close) || space.group().sum(angle) > pi || norm(inward) == 0)
        throw InputError(text(start,
                              physics.has_cloak
                                ? " lies in the cloak or the obstacle, or within a cell of them."
                                : " lies in the body, or next to its wall.",
                              " Move it out into the host."));
      if (physics.goal->is_in_target(position))
        throw InputError(
          start + " lies in the target, where its energy would swamp all else. Move one of them.");
      source.direction = (1 / norm(inward)) * inward;
    }
    return sources;
  }
} // namespace cloak
