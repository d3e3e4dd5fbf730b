#include "mapper/explain/explanation_json.hpp"

#include <nlohmann/json.hpp>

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
  for (const auto& [name, value] : node.values)
    object["values"].push_back({{"name", name}, {"value", value}});
  for (const Explanation& child : node.children) object["children"].push_back(json_of(child));
  return object;
}

std::string json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string write_json(const Explanation& root) { return json_text(json_of(root), 2) + '\n'; }

}  // namespace rifd2rme
