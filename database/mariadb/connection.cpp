#include "database/mariadb/connection.hpp"

#include <fmt/format.h>

#include <map>
#include <span>

#include "database/mariadb/login.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

constexpr unsigned binary_character_set = 63;

std::string type_of_field(const MYSQL_FIELD& field) {
  static const std::map<enum_field_types, std::string> names{{MYSQL_TYPE_TINY, "tinyint"},
                                                             {MYSQL_TYPE_SHORT, "smallint"},
                                                             {MYSQL_TYPE_INT24, "mediumint"},
                                                             {MYSQL_TYPE_LONG, "int"},
                                                             {MYSQL_TYPE_LONGLONG, "bigint"},
                                                             {MYSQL_TYPE_DECIMAL, "decimal"},
                                                             {MYSQL_TYPE_NEWDECIMAL, "decimal"},
                                                             {MYSQL_TYPE_FLOAT, "float"},
                                                             {MYSQL_TYPE_DOUBLE, "double"},
                                                             {MYSQL_TYPE_BIT, "bit"},
                                                             {MYSQL_TYPE_DATE, "date"},
                                                             {MYSQL_TYPE_NEWDATE, "date"},
                                                             {MYSQL_TYPE_TIME, "time"},
                                                             {MYSQL_TYPE_DATETIME, "datetime"},
                                                             {MYSQL_TYPE_TIMESTAMP, "timestamp"},
                                                             {MYSQL_TYPE_YEAR, "year"},
                                                             {MYSQL_TYPE_NULL, "null"},
                                                             {MYSQL_TYPE_GEOMETRY, "geometry"},
                                                             {MYSQL_TYPE_JSON, "json"}};
  if (names.contains(field.type)) return names.at(field.type);
  const bool is_binary = field.charsetnr == binary_character_set;
  if (field.type >= MYSQL_TYPE_TINY_BLOB && field.type <= MYSQL_TYPE_BLOB)
    return is_binary ? "blob" : "text";
  const bool varies = field.type == MYSQL_TYPE_VAR_STRING || field.type == MYSQL_TYPE_VARCHAR;
  return fmt::format("{}{}", varies ? "var" : "", is_binary ? "binary" : "char");
}

}  // namespace

MariadbConnection::MariadbConnection(ServerAddress address)
    : address_(std::move(address)), handle_(log_in_to_mariadb(address_)) {}

// The server gives many errors one SQLSTATE, and tells them apart by its own numbers.
void MariadbConnection::fail(unsigned code, const char* state, const char* message) const {
  using Cause = DatabaseError::Cause;
  static const std::map<unsigned, Cause> causes{
      {1044, Cause::not_permitted},   {1142, Cause::not_permitted},
      {1143, Cause::not_permitted},   {1227, Cause::not_permitted},
      {1205, Cause::conflict},        {1412, Cause::conflict},
      {1927, Cause::lost_connection}, {2006, Cause::lost_connection},
      {2013, Cause::lost_connection}};
  stop_if_cancelled();
  const Cause cause = causes.contains(code) ? causes.at(code) : cause_of_state(state);
  if (cause == Cause::lost_connection) throw lost_connection(address_.name, on_one_line(message));
  throw DatabaseError(cause, on_one_line(message));
}

void MariadbConnection::check() const {
  if (mysql_errno(handle()) != 0)
    fail(mysql_errno(handle()), mysql_sqlstate(handle()), mysql_error(handle()));
}

void MariadbConnection::cancel() const noexcept try {
  const std::string sql = fmt::format("KILL QUERY {}", mysql_thread_id(handle()));
  mysql_query(log_in_to_mariadb(address_).get(), sql.c_str());
  // NOLINTNEXTLINE(bugprone-empty-catch): the statement then runs to its end
} catch (const std::exception&) {
}

MariadbResult MariadbConnection::start(const std::string& sql) const {
  refuse_nul(sql);
  const OnCancellation cancellable([this] { cancel(); });
  MariadbResult result(mysql_real_query(handle(), sql.data(), sql.size()) == 0 &&
                               mysql_field_count(handle()) != 0
                           ? mysql_use_result(handle())
                           : nullptr);
  check();
  return result;
}

TextRows MariadbConnection::rows(const std::string& sql) const {
  TextRows found;
  const MariadbResult result = start(sql);
  if (!result) return found;
  const OnCancellation cancellable([this] { cancel(); });
  while (MYSQL_ROW row = mysql_fetch_row(result.get())) {
    const auto* lengths = mysql_fetch_lengths(result.get());
    std::vector<std::string>& values = found.emplace_back();
    for (unsigned i = 0; i < mysql_num_fields(result.get()); ++i)
      values.emplace_back(row[i] == nullptr ? "" : row[i], lengths[i]);
  }
  check();
  return found;
}

std::vector<MariadbField> MariadbConnection::describe(const std::string& sql) const {
  constexpr unsigned bytes_a_character = 4;
  refuse_nul(sql);
  const OnCancellation cancellable([this] { cancel(); });
  const Handle<MYSQL_STMT, mysql_stmt_close> statement(mysql_stmt_init(handle()));
  if (!statement) throw std::bad_alloc();
  if (mysql_stmt_prepare(statement.get(), sql.data(), sql.size()) != 0)
    fail(mysql_stmt_errno(statement.get()), mysql_stmt_sqlstate(statement.get()),
         mysql_stmt_error(statement.get()));
  if (mysql_stmt_param_count(statement.get()) != 0)
    throw Error("a mapping's SQL cannot have parameters");
  std::vector<MariadbField> fields;
  const MariadbResult result(mysql_stmt_result_metadata(statement.get()));
  if (!result) return fields;
  for (const MYSQL_FIELD& field :
       std::span(mysql_fetch_fields(result.get()), mysql_num_fields(result.get())))
    fields.push_back(
        {field.name, type_of_field(field),
         field.length / (field.charsetnr == binary_character_set ? 1 : bytes_a_character), field.db,
         field.org_table, field.org_name});
  return fields;
}

}  // namespace rifd2rme
