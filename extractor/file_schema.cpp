#include "extractor/file_schema.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::optional<Key> csv_columns_named(const CsvTable& table, const std::vector<std::string>& names) {
  Key key;
  for (const std::string& name : names) {
    const std::optional<std::size_t> column = table.column_named(name);
    if (!column) return std::nullopt;
    key.push_back(*column);
  }
  return key;
}

}  // namespace

Schema read_file_schema(const FileCatalog& catalog) {
  const std::vector<CsvTable*>& files = catalog.listed();
  Schema schema;
  for (const CsvTable* file : files) schema.add(file->table());
  for (std::size_t i = 0; i < files.size(); ++i) {
    Table& table = schema.tables()[i];
    for (const CsvForeignKey& key : files[i]->foreign_keys()) {
      const auto target = std::ranges::find_if(
          files, [&](const CsvTable* file) { return file->table().name == key.target; });
      const std::optional<Key> from = csv_columns_named(*files[i], key.columns);
      const std::optional<Key> to =
          target == files.end() ? std::nullopt : csv_columns_named(**target, key.target_columns);
      if (from && to && from->size() == to->size() && !from->empty()) {
        table.foreign_keys.push_back(
            {*from, &schema.tables()[static_cast<std::size_t>(target - files.begin())], *to});
      } else {
        table.caveats.push_back(
            fmt::format("its foreign key ({}) gives no link, since {} with those columns is not "
                        "among the tables",
                        join(key.columns, ", "), quote(key.target)));
      }
    }
  }
  return schema;
}

}  // namespace rifd2rme
