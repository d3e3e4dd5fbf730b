// Finds the tables and columns that an executable rule names.
#pragma once

#include <map>
#include <string>

#include "algebra/plan.hpp"
#include "algebra/views.hpp"
#include "database/files/file_catalog.hpp"

namespace rifd2rme {

/// Each look-up throws an error that points at the name and suggests the nearest.
class NameResolver {
 public:
  NameResolver(const Schema& schema, Views& views, bool strict, Diagnostics& diagnostics);

  /// Names the rule that the look-ups from now on belong to.
  void enter(const ExecutableRule& rule) { rule_ = &rule; }

  /// The table of a name, an `rm:row`, an `rm:query` or an `rm:file`.
  const Table& table(const Value& row);
  [[nodiscard]] std::size_t column(const Table& table, const std::string& name) const;
  /// The columns of a name or a list of names.
  [[nodiscard]] Key columns(const Table& table, const Value& names) const;

  /// What a name stands for in a JSON or XML file. Null for any other table. `reading` holds for a
  /// plain string.
  [[nodiscard]] const DocumentReference* reference(const Table& table, const Value& name,
                                                   DocumentReference::Reading reading) const;
  /// Null unless the run reads files.
  [[nodiscard]] FileCatalog* files() const { return files_; }
  [[nodiscard]] const Database& database() const { return views_->database(); }
  /// The text of a name, or of each name in a list.
  [[nodiscard]] std::vector<std::string> names_in(const Value& value) const;
  /// A string that the reasoner knows. `what` says what it is for.
  [[nodiscard]] const std::string& known_text(const Value& value, std::string_view what) const;

  /// The `rule_error` of the current rule.
  [[nodiscard]] Error error(std::string_view message, std::string hint = "",
                            std::string_view text = "") const;
  /// As `error`.
  void warn(std::string_view message, std::string hint = "", std::string_view text = "") const;
  [[nodiscard]] bool is_strict() const { return strict_; }
  [[nodiscard]] const Schema& schema() const { return *schema_; }

 private:
  const Table& query(const std::string& sql, const std::string& database);
  const Table& file(const Value& call);
  [[nodiscard]] const Table& named_table(const Value& name, const Schema& schema) const;
  [[nodiscard]] const Table& identified_table(const std::string& text, const Schema& schema) const;
  [[nodiscard]] std::size_t referenced_column(const Table& table, const Value& call) const;
  [[nodiscard]] std::size_t identified_column(const Table& table, const std::string& text) const;

  const Schema* schema_;
  Views* views_;
  FileCatalog* files_ = nullptr;
  bool strict_;
  Diagnostics* diagnostics_;
  const ExecutableRule* rule_ = nullptr;
  std::set<const Table*> vetted_queries_;
};

/// Whether the name is an `rm:reference` that has this word after its first two arguments.
bool has_flag(const Value& name, std::string_view flag);

}  // namespace rifd2rme
