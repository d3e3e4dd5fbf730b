#include "mapper/lowering/name_resolver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "algebra/functions/names.hpp"
#include "database/files/file_database.hpp"
#include "engine/rule_bases.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/named_sources.hpp"

namespace rifd2rme {
namespace {

std::string folding_hint(const std::string& declared) {
  return fmt::format("under --strict, a name with no quotes is folded to upper case; write {}",
                     quote(enclose(declared, '"')));
}

}  // namespace

bool has_flag(const Value& name, std::string_view flag) {
  return name.is_call_of(vocabulary::reference) &&
         std::ranges::any_of(name.items().subspan(2),
                             [&](const Value& word) { return word.text() == flag; });
}

NameResolver::NameResolver(const Schema& schema, Views& views, bool strict,
                           Diagnostics& diagnostics)
    : schema_(&schema), views_(&views), strict_(strict), diagnostics_(&diagnostics) {
  if (const auto* database = dynamic_cast<FileDatabase*>(&views.database()))
    files_ = database->catalog().get();
}

Error NameResolver::error(std::string_view message, std::string hint, std::string_view text) const {
  return rule_error(*rule_, message, std::move(hint), text);
}

void NameResolver::warn(std::string_view message, std::string hint, std::string_view text) const {
  const Diagnostic placed = error(message, std::move(hint), text).diagnostic();
  diagnostics_->warn(placed.position, placed.message, placed.hint);
}

const std::string& NameResolver::known_text(const Value& value, std::string_view what) const {
  if (!value.is_string()) {
    throw error(fmt::format("expected {} as a string, found {}", what, paper_notation(value)),
                value.is_deferred() ? "it cannot come from a row" : "");
  }
  return value.text();
}

std::vector<std::string> NameResolver::names_in(const Value& value) const {
  std::vector<std::string> names;
  for (const Value& name : value.is_list() ? value.items() : std::span(&value, 1)) {
    names.push_back(known_text(name, "a column's name"));
  }
  if (names.empty()) throw error("a list of columns is empty");
  return names;
}

const Table& NameResolver::table(const Value& row) {
  if (row.is_call_of(vocabulary::file)) return file(row);
  const std::string database =
      row.is_deferred() && row.items().size() == 2 ? row.items()[1].text() : "";
  if (row.is_call_of(vocabulary::query))
    return query(known_text(row.items()[0], "an SQL query"), database);
  const Schema* other = files_ == nullptr ? nullptr : files_->schema_of(database);
  const Table& found = named_table(row.is_call_of(vocabulary::row) ? row.items()[0] : row,
                                   other == nullptr ? *schema_ : *other);
  if (found.fault.empty()) return found;
  // A file's own error has its line.
  if (FileTable* own = files_ == nullptr ? nullptr : files_->find(found);
      own != nullptr && !own->is_copy())
    own->rows();
  throw error_at_users_rule(*rule_,
                            fmt::format("cannot read {}: {}", found.describe(), found.fault),
                            "leave it out with --exclude", found.name);
}

const Table& NameResolver::file(const Value& call) try {
  if (files_ == nullptr) throw Error("no file can be read here");
  return files_->open(describe_file(call, rule_->position.file)).table();
} catch (const Error& failure) {
  if (failure.diagnostic().position.file) throw;
  const bool is_of_iterator =
      call.items().size() > 1 &&
      std::string_view(failure.what()).find(quote_briefly(call.items()[1].text())) !=
          std::string_view::npos;
  throw error(failure.what(), failure.diagnostic().hint,
              call.items()[is_of_iterator ? 1 : 0].text());
}

const Table& NameResolver::query(const std::string& sql, const std::string& database) {
  const Table* known = nullptr;
  try {
    known = files_ != nullptr && files_->schema_of(database) != nullptr
                ? &files_->copy_query(database, sql)
                : &views_->query(sql);
  } catch (const Error& failure) {
    if (failure.diagnostic().position.file) throw;
    throw error(fmt::format("invalid SQL query: {}", failure.what()), failure.diagnostic().hint,
                sql);
  }
  if (!vetted_queries_.insert(known).second) return *known;
  if (const auto mistake = views_->dialect().likely_mistake(sql)) warn(*mistake, "", sql);
  return *known;
}

// An SQL identifier means what it does in SQL, where a parent has the rows of its child tables.
const Table& NameResolver::named_table(const Value& name, const Schema& schema) const {
  if (name.is_call_of(vocabulary::identifier)) {
    const Table& table = identified_table(known_text(name.items()[0], "a table's name"), schema);
    return table.with_child_tables ? *table.with_child_tables : table;
  }
  const std::string& text = known_text(name, "a table's name");
  if (const Table* found = schema.find(text, strict_)) return *found;
  throw error("unknown table " + quote(text), suggest(text, schema.table_names()), text);
}

// Unless names are strict, a text that is no SQL name, such as `order items`, is taken as it is.
const Table& NameResolver::identified_table(const std::string& text, const Schema& schema) const {
  const std::optional<std::vector<SqlName>> path = parse_sql_name(text, strict_);
  const Table* found = path ? schema.find(*path, strict_) : nullptr;
  if (found == nullptr && !strict_) found = schema.find(text);
  if (found != nullptr) return *found;
  const std::string name = path && path->size() == 1 ? path->front().text : text;
  std::string hint = strict_ && schema.find(name) != nullptr ? folding_hint(schema.find(name)->name)
                                                             : suggest(name, schema.table_names());
  if (hint.empty())
    hint = "it may be left out by --db-schema, --include or --exclude, or hidden from this user";
  throw error("unknown table " + quote(name), hint, text);
}

std::size_t NameResolver::identified_column(const Table& table, const std::string& text) const {
  const std::optional<std::vector<SqlName>> path = parse_sql_name(text, strict_);
  const bool is_name = path && path->size() == 1;
  std::optional<std::size_t> found =
      is_name ? table.find_column(path->front(), strict_) : std::nullopt;
  if (!found && !strict_) found = table.find_column(text);
  if (found) return *found;
  const std::string& name = is_name ? path->front().text : text;
  found = table.find_column(name);
  throw error(
      fmt::format("unknown column {} of {}", quote(name), table.describe()),
      found ? folding_hint(table.columns[*found].name) : suggest(name, table.column_names()), text);
}

const DocumentReference* NameResolver::reference(const Table& table, const Value& name,
                                                 DocumentReference::Reading reading) const {
  using Reading = DocumentReference::Reading;
  auto* document = files_ == nullptr ? nullptr : dynamic_cast<DocumentTable*>(files_->find(table));
  if (document == nullptr) return nullptr;
  const bool is_reference = name.is_call_of(vocabulary::reference);
  if (is_reference)
    reading = has_flag(name, "all")
                  ? Reading::all
                  : (has_flag(name, "natural") ? Reading::natural : Reading::text);
  const std::string& path = known_text(is_reference ? name.items()[0] : name, "a path");
  try {
    return &document->refer(path, reading, error("", "", path).diagnostic().position);
  } catch (const Error& failure) {
    throw error(failure.what(), failure.diagnostic().hint, path);
  }
}

std::size_t NameResolver::referenced_column(const Table& table, const Value& call) const {
  const std::string& name = known_text(call.items()[0], "a column's name");
  const auto* file =
      files_ == nullptr ? nullptr : dynamic_cast<const CsvTable*>(files_->find(table));
  if (file == nullptr) return identified_column(table, name);
  std::optional<std::size_t> found = file->column_named(name);
  if (!found && !strict_ && !has_flag(call, "exact")) found = table.find_column(trim(name));
  if (found) return *found;
  const std::string nearest = suggest(name, table.column_names());
  throw error(fmt::format("unknown column {} of {}", quote(name), table.describe()),
              nearest.empty() ? "its columns are " + quote_briefly(join(table.column_names(), ", "))
                              : nearest,
              name);
}

std::size_t NameResolver::column(const Table& table, const std::string& name) const {
  if (const DocumentReference* path =
          reference(table, Value::string(name), DocumentReference::Reading::text)) {
    if (path->values)
      throw error(quote(name) + " has several values in a record, so rm:join cannot take it",
                  "join on its ex:data with rm:joinOn", name);
    return path->column;
  }
  if (const std::optional<std::size_t> found = table.find_column(name, strict_)) return *found;
  throw error(fmt::format("unknown column {} of {}", quote(name), table.describe()),
              suggest(name, table.column_names()), name);
}

Key NameResolver::columns(const Table& table, const Value& names) const {
  if (names.is_call_of(vocabulary::reference)) return {referenced_column(table, names)};
  Key key;
  const bool are_identifiers = names.is_call_of(vocabulary::identifier);
  for (const std::string& name : names_in(are_identifiers ? names.items()[0] : names))
    key.push_back(are_identifiers ? identified_column(table, name) : column(table, name));
  return key;
}

}  // namespace rifd2rme
