#pragma once

#include <cloak/design/design_model.h>

namespace cloak
{
  /// Returns the design of rigid parts in the host, in 2D or as rings. It uses two meshes. The
  /// model's fixed one gives derivatives, and one that follows the parts' edges gives every
  /// reported field.
  ///
  /// `searches_topology` says that an optimization must first decide where there are parts.
  /// `is_validated` says that fresh samples will check the moments.
  std::unique_ptr<DesignModel<2>> make_parts_design(const DesignContext &context,
                                                    const GeometrySettings &geometry,
                                                    bool searches_topology, bool is_validated);
} // namespace cloak
