#include "mapper/selection/draft.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/text.hpp"
#include "mapper/selection/selection_file.hpp"

namespace rifd2rme {
namespace {

std::string xml_attribute(std::string_view name, std::string_view value) {
  if (value.empty()) return "";
  return fmt::format(R"( {}="{}")", name,
                     replace_all(replace_all(escape_markup(value), "\n", "&#10;"), "\t", "&#9;"));
}

std::string property_element(const Table& table, std::size_t column) {
  const auto key = std::ranges::find(table.foreign_keys, column,
                                     [](const ForeignKey& one) { return one.columns.back(); });
  return fmt::format(
      "    <property{}{}/>\n", xml_attribute("column", table.columns[column].name),
      xml_attribute("range", key == table.foreign_keys.end() ? "" : key->target->name));
}

}  // namespace

std::string draft_selection(const Schema& schema, const std::string& source,
                            const std::string& space) {
  std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- Remove what is not to be published. A resource or a property may have a name and a namespace.
     mandatory="true" leaves out the rows in which a column is NULL, and subclasses="true" makes a
     class of each of its values. -->
<selection xmlns="{}"{}>
  <database{} refresh="10m"/>
)",
                                 selection_namespace, xml_attribute("namespace", space),
                                 xml_attribute("source", source));
  for (const Table& table : schema.tables()) {
    if (!table.has_facts || !table.fault.empty()) continue;
    text += fmt::format("  <resource{}>\n", xml_attribute("table", table.name));
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if (!table.columns[column].is_hidden) text += property_element(table, column);
    }
    text += "  </resource>\n";
  }
  return text + "</selection>\n";
}

}  // namespace rifd2rme
