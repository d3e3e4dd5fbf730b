#include "mapper/explain/explanation_json.hpp"

#include <nlohmann/json.hpp>

#include "kb/support/passwords.hpp"

namespace rifd2rme {

void add_position(const Position& position, Json& object) {
  if (!position.file) return;
  object["file"] = position.file->name();
  object["line"] = position.line();
  object["column"] = position.column();
}

Json json_of(const Explanation& node) {
  Json object{{"kind", node.kind}, {"text", node.text}};
  add_position(node.position, object);
  if (node.firing != 0) object["firing"] = node.firing;
  if (!node.readable.empty()) object["readable"] = node.readable;
  if (node.owner) {
    Json& owner = object["owner"] = {{"kind", node.owner->kind}, {"name", node.owner->name}};
    add_position(node.owner->position, owner);
    add_position(node.owner->part, owner["part"] = Json::object());
  }
  for (const auto& [name, value] : node.values)
    object["values"].push_back({{"name", name}, {"value", value}});
  for (const std::size_t number : node.used) object["values"][number]["used"] = true;
  for (const Explanation& child : node.children) object["children"].push_back(json_of(child));
  return object;
}

Json json_of(const Diagnostic& diagnostic) {
  Json object{
      {"severity", diagnostic.severity == Diagnostic::Severity::error ? "error" : "warning"},
      {"message", hide_passwords(diagnostic.message)},
      {"hint", hide_passwords(diagnostic.hint)}};
  add_position(diagnostic.position, object);
  return object;
}

std::string json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string write_json(const Explanation& root) { return json_text(json_of(root), 2) + '\n'; }

}  // namespace rifd2rme
