#include "algebra/functions/nested_values.hpp"

#include <fmt/format.h>

#include <map>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"
#include "database/cell.hpp"
#include "database/files/json/json_path.hpp"
#include "database/files/json/json_table.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

Result json_list(Arguments given) {
  constexpr std::size_t max_paths = 256;
  static thread_local JsonParser parser;
  static thread_local std::map<std::string, JsonPath> paths;
  if (!given[0].is_literal() || !given[1].is_string()) return std::nullopt;
  if (paths.size() > max_paths) paths.clear();
  if (!paths.contains(given[1].text()))
    paths.emplace(given[1].text(), parse_json_path(given[1].text()));
  TextChunk text{.text = given[0].text()};
  const JsonNode* root = nullptr;
  try {
    root = &parser.parse(text);
  } catch (const Error& error) {
    throw InvalidTerm(fmt::format("{}: {}", quote_briefly(given[0].text()), error.what()));
  }
  JsonNodes found;
  paths.at(given[1].text()).select(*root, *root, found);
  std::vector<Value> values;
  for (const JsonNode* node : found) {
    if (node->kind == JsonNode::Kind::null) continue;
    std::string lexical(node->text);
    if (node->is_container()) append_json(lexical, *node);
    values.push_back(Value::literal(
        std::move(lexical), value_type_iris()[static_cast<std::size_t>(type_of_json(*node))]));
  }
  return Value::list(std::move(values));
}

/// The texts in `{1,NULL,"a \"b\""}` that are not NULL, of any number of dimensions. Bounds may
/// stand before it, as in `[0:1]={1,2}`.
std::vector<std::string> texts_of_array(std::string_view array, char delimiter) {
  std::vector<std::string> texts;
  for (std::size_t at = array.find('{'); at < array.size(); ++at) {
    if (array[at] == '"') {
      std::string& text = texts.emplace_back();
      for (++at; at + 1 < array.size() && array[at] != '"'; ++at)
        text += array[array[at] == '\\' ? ++at : at];
    } else if (array[at] != '{' && array[at] != '}' && array[at] != delimiter) {
      const std::size_t end =
          std::min(array.find_first_of(std::string{'}', delimiter}, at), array.size());
      if (array.substr(at, end - at) != "NULL") texts.emplace_back(array.substr(at, end - at));
      at = end;
    }
  }
  return texts;
}

/// The second argument is the items' SQL type.
Result array_items(Arguments given) {
  const Column column{.kind = kind_of_type(given[1].text())};
  std::vector<Value> items;
  NaturalLiteral literal;
  for (std::string& text : texts_of_array(given[0].text(), given[1].text() == "BOX" ? ';' : ',')) {
    if (column.kind == SqlKind::binary) {
      items.push_back(Value::literal(
          ascii_upper(text.substr(std::min<std::size_t>(2, text.size()))), Datatype::hex_binary));
      continue;
    }
    if (column.kind == SqlKind::boolean) text = text == "t" ? "true" : "false";
    literal.assign({.storage = Cell::Storage::text, .bytes = text}, column);
    items.push_back(Value::literal(std::string(literal.lexical()), literal.type()));
  }
  return Value::list(std::move(items));
}

}  // namespace

void add_nested_value_functions(Library& library) {
  library.function(std::string(vocabulary::json_list), 2, 2, json_list);
  library.function(std::string(vocabulary::array_items), 2, 2, array_items);
}

}  // namespace rifd2rme
