// The layers and line types of a DXF drawing decide how its entities appear.
#pragma once

#include "dxf_records.h"

#include <cloak/formats/dxf_file.h>

#include <map>

namespace cloak
{
  struct Appearance
  {
    /// The layer's name is in lower case.
    std::string layer = "0";
    LineStyle style = LineStyle::continuous;
    bool is_hidden = false;
  };

  class DxfStyles
  {
  public:
    /// The records must outlive this.
    explicit DxfStyles(const std::vector<DxfRecord> &records);

    /// `of_insert` is the appearance of the INSERT that places the entity's block. Entities on
    /// layer 0 take its layer, and those that are drawn BYBLOCK take its line type.
    Appearance of(const DxfRecord &entity, const Appearance &of_insert) const;

  private:
    LineStyle style_named(const std::string &name) const;

    std::map<std::string, const DxfRecord *> layers;
    std::map<std::string, LineStyle> line_types;
  };
} // namespace cloak
