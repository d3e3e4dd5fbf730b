#include "mapper/selection/draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "kb/support/text.hpp"
#include "mapper/selection/selection_file.hpp"

namespace rifd2rme {
namespace {

std::string xml_attribute(std::string_view name, std::string_view value) {
  if (value.empty()) return "";
  return fmt::format(R"( {}="{}")", name,
                     replace_all(replace_all(escape_markup(value), "\n", "&#10;"), "\t", "&#9;"));
}

const ForeignKey* key_ending_in(const Table& table, std::size_t column) {
  const auto key = std::ranges::find(table.foreign_keys, column,
                                     [](const ForeignKey& one) { return one.columns.back(); });
  return key == table.foreign_keys.end() ? nullptr : &*key;
}

/// A selection names classes and properties in one namespace, after tables and columns. OWL 2
/// (Syntax, section 5.8.1) forbids one IRI for both links and literals, and a class is neither.
class PropertyNames {
 public:
  explicit PropertyNames(const Schema& schema) {
    for (const Table& table : schema.tables()) {
      classes_.insert(table.name);
      for (std::size_t column = 0; column < table.columns.size(); ++column) {
        (key_ending_in(table, column) == nullptr ? literals_ : links_)
            .insert(table.columns[column].name);
      }
    }
  }

  /// Empty where the column's own name will do.
  [[nodiscard]] std::string name_for(const std::string& column, bool is_link) const {
    if (!classes_.contains(column) && !(is_link && literals_.contains(column))) return "";
    std::string name = column;
    while (classes_.contains(name) || literals_.contains(name) || links_.contains(name))
      name += is_link ? "_link" : "_value";
    return name;
  }

 private:
  std::set<std::string> classes_;
  std::set<std::string> literals_;
  std::set<std::string> links_;
};

std::string property_element(const Table& table, std::size_t column, const PropertyNames& names) {
  const ForeignKey* key = key_ending_in(table, column);
  const std::string& name = table.columns[column].name;
  return fmt::format("    <property{}{}{}/>\n", xml_attribute("column", name),
                     xml_attribute("name", names.name_for(name, key != nullptr)),
                     xml_attribute("range", key == nullptr ? "" : key->target->name));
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
  const PropertyNames names(schema);
  for (const Table& table : schema.tables()) {
    if (!table.has_facts || !table.fault.empty()) continue;
    text += fmt::format("  <resource{}>\n", xml_attribute("table", table.name));
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if (!table.columns[column].is_hidden) text += property_element(table, column, names);
    }
    text += "  </resource>\n";
  }
  return text + "</selection>\n";
}

}  // namespace rifd2rme
