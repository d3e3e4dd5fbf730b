#include "database/files/file_catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "database/files/file_locator.hpp"
#include "database/files/json/json_table.hpp"
#include "database/files/xml/xml_table.hpp"
#include "kb/support/file_descriptor.hpp"
#include "kb/support/text.hpp"
#include "kb/support/worker_pool.hpp"

namespace rifd2rme {
namespace {

/// What the options of a description say.
struct FileSettings {
  std::string format;
  CsvReading csv;
  DocumentReading document;

  void set(const std::string& name, const std::string& value) {
    using Nesting = DocumentReading::Nesting;
    if (name == "format") {
      format = ascii_lower(value);
    } else if (name == "null") {
      csv.nulls.push_back(value);
      document.nulls.push_back(value);
    } else if (name == "nesting" && (value == "flattened" || value == "refused")) {
      document.nesting = value == "refused" ? Nesting::refused : Nesting::flattened;
    } else if (name.starts_with("xmlns:")) {
      document.namespaces[name.substr(6)] = value;
    } else if (!csv.dialect.set(name, value)) {
      throw Error(
          fmt::format("a file has no option {} with the value {}", quote(name), quote(value)));
    }
  }
};

CsvDialect dialect_of(const FileOptions& options) {
  CsvDialect dialect;
  for (const auto& [name, value] : options.dialect) dialect.set(name, value);
  return dialect;
}

/// Does the work for each item, several at a time. Of several errors, the first item's is thrown.
template <typename Item, typename Work>
void for_each_in_parallel(const std::vector<Item*>& items, std::size_t threads, const Work& work) {
  std::vector<std::optional<Error>> errors(items.size());
  std::atomic<std::size_t> next = 0;
  const auto take_items = [&] {
    for (std::size_t i = next++; i < items.size(); i = next++) {
      try {
        work(*items[i]);
      } catch (const Error& error) {
        errors[i] = error;
      }
    }
  };
  WorkerPool workers;
  workers.run([&] {
    workers.add(std::max<std::size_t>(std::min(threads, items.size()), 1) - 1, take_items);
    take_items();
  });
  for (const std::optional<Error>& error : errors) {
    if (error) throw Error(*error);
  }
}

}  // namespace

FileCatalog::FileCatalog(DatabaseOptions options, std::string source)
    : options_(std::move(options)), source_(std::move(source)) {
  if (source_.empty()) return;
  watch(source_);
  if (stamps_.at(source_).empty()) throw system_failure("cannot read " + source_, ENOENT);
  const std::vector<DataFile> files = table_files_of(source_);
  if (files.empty())
    throw Error(source_ + " holds no CSV or TSV file",
                "an SQLite database is named by its own file");
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(), &DataFile::stem);
  const std::vector<bool> is_chosen = options_.tables.apply(names);
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (!is_chosen[i]) continue;
    const auto first = static_cast<std::size_t>(std::ranges::find(names, names[i]) - names.begin());
    if (first != i)
      throw Error(fmt::format("{} and {} would both be the table {}", files[first].name(),
                              files[i].name(), quote(names[i])),
                  "rename or remove one");
    listed_.push_back(&add_csv(names[i], files[i], {}));
  }
}

void FileCatalog::watch(const std::string& path) { stamps_.emplace(path, stamp_of_file(path)); }

std::string FileCatalog::free_sql_name(const std::string& wanted) const {
  std::string name = wanted;
  for (int number = 2; by_sql_.contains(ascii_lower(enclose(name, '"'))); ++number)
    name = fmt::format("{} {}", wanted, number);
  return name;
}

void FileCatalog::enter(FileTable& table) {
  if (by_sql_.emplace(ascii_lower(table.table().sql), &table).second) tables_.push_back(&table);
}

template <typename Own>
Own& FileCatalog::add(std::unique_ptr<Own> table) {
  Own& added = *table;
  owned_.push_back(std::move(table));
  enter(added);
  return added;
}

CsvTable& FileCatalog::add_csv(const std::string& name, const DataFile& file, CsvReading reading) {
  watch(file.path);
  reading.fallback = dialect_of(options_.files);
  reading.keeps_line_ends = options_.strict;
  reading.threads = options_.files.threads;
  return add(std::make_unique<CsvTable>(free_sql_name(name),
                                        Table{.name = name, .path = {{name, true}}}, file, reading,
                                        [&](const std::string& path) { watch(path); }));
}

FileTable& FileCatalog::open(const FileDescription& description) {
  if (const auto known = described_.find(description); known != described_.end())
    return *known->second;
  const DataFile file = locate_file(description.name, description.folder, options_.files, source_);
  FileSettings settings{file.extension()};
  for (const auto& [name, value] : description.options) settings.set(name, value);
  const bool is_json = settings.format.starts_with("json") || settings.format == "ndjson" ||
                       settings.format == "geojson";
  if (!is_json && settings.format != "xml" && settings.format != "xpath") {
    CsvTable& table = add_csv(description.name, file, settings.csv);
    if (!table.table().fault.empty()) table.rows();
    return *(described_[description] = &table);
  }
  watch(file.path);
  settings.csv.dialect.fill_from(dialect_of(options_.files));
  DocumentReading& reading = settings.document;
  reading.iterator = description.iterator;
  reading.encoding = settings.csv.dialect.encoding;
  reading.is_strict = options_.strict && reading.nesting == DocumentReading::Nesting::flattened;
  reading.threads = options_.files.threads;
  const std::string name = description.iterator.empty()
                               ? description.name
                               : fmt::format("{} {}", description.name, description.iterator);
  return *(described_[description] = &add((is_json ? json_table : xml_table)(
               free_sql_name(name), {.name = name}, file, std::move(reading))));
}

void FileCatalog::stand_for_copy(Table& table, Origin& origin) {
  std::shared_ptr<Table> with_child_tables = table.with_child_tables;
  if (with_child_tables) stand_for_copy(*with_child_tables, origin);
  table =
      add(std::make_unique<CopiedTable>(free_sql_name(table.name), table, origin.copied)).table();
  table.with_child_tables = std::move(with_child_tables);
}

void FileCatalog::add_database(const std::string& name, std::unique_ptr<Database> database,
                               Schema& schema) {
  Origin& origin = origins_[name];
  origin.copied.database = std::move(database);
  origin.schema = &schema;
  for (Table& table : schema.tables()) stand_for_copy(table, origin);
}

const Schema* FileCatalog::schema_of(const std::string& name) const {
  return origins_.contains(name) ? origins_.at(name).schema : nullptr;
}

const Table& FileCatalog::copy_query(const std::string& name, const std::string& sql) {
  Origin& origin = origins_.at(name);
  const Table*& known = origin.queries[sql];
  if (known == nullptr)
    known = &add(std::make_unique<CopiedTable>(free_sql_name("query"),
                                               origin.copied.database->describe_query(sql),
                                               origin.copied))
                 .table();
  return *known;
}

FileTable* FileCatalog::find(const Table& table) const {
  const auto found = by_sql_.find(ascii_lower(table.sql));
  return found == by_sql_.end() ? nullptr : found->second;
}

void FileCatalog::survey() {
  std::vector<DocumentTable*> documents;
  for (FileTable* table : tables_) {
    if (auto* document = dynamic_cast<DocumentTable*>(table)) documents.push_back(document);
  }
  for_each_in_parallel(documents, options_.files.threads,
                       [](DocumentTable& document) { document.survey(); });
  for (const DocumentTable* document : documents) {
    for (FileTable* values : document->value_tables()) enter(*values);
  }
}

void FileCatalog::read(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  std::vector<FileTable*> files;
  std::vector<CopiedTable*> copies;
  for (const Table* table : tables) {
    FileTable* own = find(*table);
    if (auto* copy = dynamic_cast<CopiedTable*>(own)) {
      copies.push_back(copy);
    } else if (own != nullptr) {
      files.push_back(own);
    }
  }
  for_each_in_parallel(files, options_.files.threads, [](FileTable& file) { file.rows(); });
  for (auto& [name, origin] : origins_) {
    std::vector<const Table*> originals;
    for (const CopiedTable* copy : copies) {
      if (&copy->origin() == &origin.copied) originals.push_back(&copy->original());
    }
    if (origin.copied.database) origin.copied.database->hold(originals, diagnostics);
  }
  for (CopiedTable* copy : copies) copy->rows();
  for (auto& [name, origin] : origins_) origin.copied.database.reset();
  if (!copies.empty()) copied_at_ = std::chrono::steady_clock::now();
  add_warnings(diagnostics);
}

void FileCatalog::add_warnings(Diagnostics& diagnostics) const {
  for (FileTable* table : tables_) table->add_warnings(diagnostics);
}

std::vector<std::string> FileCatalog::files() const {
  std::vector<std::string> paths;
  paths.reserve(stamps_.size());
  for (const auto& [path, stamp] : stamps_) paths.push_back(path);
  return paths;
}

bool FileCatalog::is_outdated() const {
  constexpr std::chrono::seconds life_of_a_copy(10);
  return std::chrono::steady_clock::now() - life_of_a_copy > copied_at_ ||
         std::ranges::any_of(
             stamps_, [](const auto& entry) { return stamp_of_file(entry.first) != entry.second; });
}

}  // namespace rifd2rme
