#include "dxf_styles.h"

#include <cloak/base/text.h>

#include <set>

namespace cloak
{
  namespace
  {
    /// The pattern lists the lengths of dashes, with 0 for a dot, and those of gaps with a minus.
    LineStyle style_of_pattern(const DxfRecord &line_type)
    {
      std::set<double> dashes;
      bool has_gap = false;
      for (const DxfRecord &element : line_type.cut_at(49))
        if (element.number(49) < 0)
          has_gap = true;
        else
          dashes.insert(element.number(49));
      return !has_gap            ? LineStyle::continuous
             : dashes.size() > 1 ? LineStyle::centre
                                 : LineStyle::dashed;
    }
  } // namespace

  DxfStyles::DxfStyles(const std::vector<DxfRecord> &records)
  {
    for (const DxfRecord &record : records)
      if (record.type == "layer")
        layers[folded(record.text_of(2))] = &record;
      else if (record.type == "ltype")
        line_types[folded(record.text_of(2))] = style_of_pattern(record);
  }

  LineStyle DxfStyles::style_named(const std::string &name) const
  {
    if (const auto defined = line_types.find(name); defined != line_types.end())
      return defined->second;
    // A drawing without tables can only mean the standard line type of that name.
    for (const char *word : {"center", "dashdot", "phantom", "divide", "border"})
      if (name.find(word) != std::string::npos)
        return LineStyle::centre;
    for (const char *word : {"dash", "hidden", "dot", "acad_iso"})
      if (name.find(word) != std::string::npos)
        return LineStyle::dashed;
    return LineStyle::continuous;
  }

  Appearance DxfStyles::of(const DxfRecord &entity, const Appearance &of_insert) const
  {
    Appearance appearance{folded(entity.text_of(8))};
    if (appearance.layer.empty() || appearance.layer == "0")
      appearance.layer = of_insert.layer;
    const auto found = layers.find(appearance.layer);
    const DxfRecord plain_layer;
    const DxfRecord &layer = found == layers.end() ? plain_layer : *found->second;

    // A layer that is only switched off leaves a block's entities on other layers in sight.
    const bool is_off = layer.number(62) < 0 || appearance.layer == "defpoints";
    appearance.is_hidden =
      entity.number(60) == 1 || layer.has_flag(1) || (is_off && entity.type != "insert");

    const std::string line_type = folded(entity.text_of(6));
    if (line_type == "byblock")
      appearance.style = of_insert.style;
    else
      appearance.style = style_named(
        line_type.empty() || line_type == "bylayer" ? folded(layer.text_of(6)) : line_type);
    return appearance;
  }
} // namespace cloak
