#include <cloak/base/errors.h>
#include <cloak/geometry/ground.h>
#include <cloak/parts/part_rules.h>

namespace cloak
{
  namespace
  {
    /// Pockets that no sound reaches are filled. One that holds a keep-out must stay open.
    Polygons within_envelope(const Polygons &parts, const Polygons &envelope, const double feature)
    {
      if (parts.empty() || area_of(without(parts, envelope)) < 1e-3 * feature * feature)
        return parts;
      return intersected(parts, grown_union(envelope, -feature / 2, 0.01 * feature));
    }

    class FreeParts : public PartRules
    {
    public:
      FreeParts(const Footprint &footprint, const double feature_size, const double rim)
        : feature(feature_size), envelope(footprint.envelope)
      {
        const double tolerance = 0.01 * feature;
        room = without(grown_union(envelope, -rim, tolerance),
                       grown_union(footprint.obstacle_and_ground(), 1.1 * feature, tolerance));
      }

      Polygons tidied(const Polygons &outlines) const override
      {
        return cloak::tidied(outlines, room, feature);
      }
      Polygons drawn(const Polygons &outlines) const override
      {
        return within_envelope(cloak::drawn(outlines, feature), envelope, feature);
      }

    private:
      double feature;
      Polygons envelope;
    };

    class ConnectedParts : public PartRules
    {
    public:
      ConnectedParts(const Footprint &footprint, const double feature_size, const double rim)
        : feature(feature_size), envelope(united(footprint.envelope, ground_of(footprint.domain)))
      {
        const double tolerance = 0.01 * feature;
        const Domain &domain = footprint.domain;
        support = {domain.has_floor() ? footprint.obstacle_and_ground() : footprint.obstacle,
                   feature};
        // The room reaches a little into the support, so that an edge can meet it at any angle.
        room = intersected(grown_union(envelope, -rim, tolerance),
                           grown_union(footprint.cloak(), 3 * feature, tolerance));
        // An axis holds nothing, and a ring keeps a hole around it.
        if (domain.is_axial())
          room = without(room, grown_union(ground_of(domain), 1.1 * feature, tolerance));
        if (intersected(grown_union(without(room, support.edges().loops()), tolerance, tolerance),
                        support.edges().loops())
              .empty())
          throw InputError(
            "Design/Connected: the cloak touches neither an obstacle nor a ground over the width "
            "of a part, so "
            "there is nothing to hold on to. Let it reach to one, or leave Connected out.");
      }

      Polygons tidied(const Polygons &outlines) const override
      {
        return support.tidied(outlines, room);
      }
      Polygons drawn(const Polygons &outlines) const override
      {
        return within_envelope(support.drawn(outlines), envelope, feature);
      }

    private:
      double feature;
      Polygons envelope;
    };
  } // namespace

  std::shared_ptr<const PartRules> make_free_parts(const Footprint &footprint, const double feature,
                                                   const double rim)
  {
    return std::make_shared<FreeParts>(footprint, feature, rim);
  }

  std::shared_ptr<const PartRules> make_connected_parts(const Footprint &footprint,
                                                        const double feature, const double rim)
  {
    return std::make_shared<ConnectedParts>(footprint, feature, rim);
  }
} // namespace cloak
