// Explanations and diagnostics as JSON, for programs and for the studio.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/explanation/explanation.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

using Json = nlohmann::ordered_json;

Json json_of(const Explanation& node);
Json json_of(const Diagnostic& diagnostic);
/// Adds `file`, `line` and `column`, if there is a position.
void add_position(const Position& position, Json& object);
/// Bytes that are not UTF-8, as in a file's name, become U+FFFD.
std::string json_text(const Json& value, int indent = -1);
std::string write_json(const Explanation& root);

}  // namespace rifd2rme
