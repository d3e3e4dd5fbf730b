// A YAML document as a tree, read by libyaml. Every scalar is text.
#pragma once

#include <memory>
#include <vector>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

struct YamlNode;
/// An alias shares its anchor's node.
using YamlTree = std::shared_ptr<const YamlNode>;

struct YamlNode {
  enum class Kind : std::uint8_t { null, scalar, sequence, mapping };

  Kind kind = Kind::null;
  std::size_t offset = 0;
  std::string text;
  std::vector<YamlTree> items;
  std::vector<std::pair<YamlTree, YamlTree>>
      entries;  ///< Each key is a scalar, and comes once. Merge keys are resolved.
  // With aliases written out.
  std::size_t nodes = 1;
  std::size_t depth = 1;
  std::size_t bytes = 0;

  [[nodiscard]] bool is_scalar() const { return kind == Kind::scalar; }
};

/// Throws if the text is not one valid document, or is too large or deep once its aliases are
/// written out.
YamlTree read_yaml(const Source& source);

}  // namespace rifd2rme
