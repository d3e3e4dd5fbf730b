// YARRRML's functions on one line, such as `ex:shout(ex:text = $(name))`.
#pragma once

#include "mapper/yarrrml/yaml_tree.hpp"

namespace rifd2rme {

/// The same in the long form, with `function` and `parameters`. For `join(m, equal(a, b))` that has
/// `mapping` and `conditions`. Every node of it has the text's offset.
YamlTree expand_inline_call(const std::string& text, const Position& position);

/// Where the reference ends that starts at `$(`: after its bracket, or npos.
std::size_t end_of_reference(std::string_view text, std::size_t start);

}  // namespace rifd2rme
