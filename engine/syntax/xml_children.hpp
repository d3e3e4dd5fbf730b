// Walks the children of a RIF element in the order that the schema gives them.
#pragma once

#include <string_view>

#include "engine/syntax/xml_tree.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::syntax {

class XmlChildren {
 public:
  explicit XmlChildren(const XmlElement& parent);

  /// The next child if it is called `name`, else null.
  const XmlElement* optional(std::string_view name);
  const XmlElement& required(std::string_view name);
  /// The next child, whatever its name. `expected` says what belongs there.
  const XmlElement& any(std::string_view expected);
  [[nodiscard]] bool done() const { return next_ == parent_->children.size(); }
  /// Throws if a child is left.
  void finish() const;

 private:
  const XmlElement* parent_;
  std::size_t next_ = 0;
};

/// The one child of a role element such as `<formula>`.
const XmlElement& only_child(const XmlElement& role, std::string_view expected);

/// The error for an element that is unknown, or is not what `expected` describes.
Error misplaced(const XmlElement& element, std::string_view expected);

void require_rif_namespace(const XmlElement& element);

}  // namespace rifd2rme::syntax
