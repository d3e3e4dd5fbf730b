#include "extractor/postgresql/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "extractor/odbc/result.hpp"
#include "extractor/postgresql/locks.hpp"
#include "extractor/postgresql/record.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

OdbcSource with_postgresql_settings(OdbcSource source) {
  // After an error the driver must leave the transaction alone, and it must set no savepoints, from
  // within which no snapshot can be shared. The rest keep it from changing SQL or values.
  for (const auto& [key, value] : {std::pair{"Protocol", "7.4-0"},
                                   {"UseDeclareFetch", "0"},
                                   {"UseServerSidePrepare", "0"},
                                   {"LFConversion", "0"},
                                   {"ReadOnly", "0"},
                                   {"Parse", "0"},
                                   {"CommLog", "0"}}) {
    source.attributes.set(key, value);
  }
  return source;
}

/// Each row comes as one value, in the text form of a record. The driver then changes no value, and
/// its cost for each cell, which is several times the server's, is paid once a row.
class PostgresqlCursor final : public Cursor {
 public:
  PostgresqlCursor(const OdbcConnection& connection, std::vector<const Column*> columns)
      : statement_(connection),
        result_(statement_, {&record_column_}, true),
        parser_(std::move(columns)) {
    fetch_page();
  }

  bool next(std::span<Cell> cells) override {
    Cell record;
    while (!result_.next({&record, 1})) {
      if (rows_ < page_) return false;
      // The driver holds a page whole, so its size goes by how long rows have been.
      page_ =
          std::clamp<std::size_t>(bytes_a_page * rows_ / bytes_, 1, std::min(16 * page_, max_rows));
      fetch_page();
    }
    ++rows_;
    bytes_ += record.bytes.size();
    parser_.parse(record.bytes, cells);
    return true;
  }

 private:
  static constexpr std::size_t bytes_a_page = std::size_t{1} << 20U;
  static constexpr std::size_t max_rows = 4096;

  void fetch_page() {
    rows_ = bytes_ = 0;
    statement_.execute_noting_warnings(fmt::format("FETCH {} FROM rifd2rme", page_));
  }

  Column record_column_{.kind = SqlKind::character};
  OdbcStatement statement_;
  OdbcResult result_;
  RecordParser parser_;
  std::size_t page_ = 16;
  std::size_t rows_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

std::string dollar_quoted(const std::string& text) {
  std::string mark = "$q";
  while (text.find(mark) != std::string::npos) mark += 'q';
  return fmt::format("{0}${1}{0}$", mark, text);
}

std::string regclass_of(const Table& table) {
  const std::span<const SqlName> name = std::span(table.path).last(2);
  return enclose(enclose(name[0].text, '"') + '.' + enclose(name[1].text, '"'), '\'') +
         "::regclass";
}

// PgBouncer keeps these two settings apart for each of its clients.
PostgresqlSession::PostgresqlSession(OdbcSource source, std::string snapshot)
    : connection_(with_postgresql_settings(std::move(source))), snapshot_(std::move(snapshot)) {
  connection_.execute("SET client_encoding = 'UTF8'; SET standard_conforming_strings = on");
}

// Neither SET nor LOCK takes the snapshot.
void PostgresqlSession::begin(const std::vector<std::string>& tables) const {
  retry_on_conflict([&] {
    connection_.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    if (tables.empty()) return;
    try {
      set_patience(Patience::taking_locks);
      connection_.execute(fmt::format("LOCK TABLE {} IN ACCESS SHARE MODE", join(tables, ", ")));
    } catch (const DatabaseError&) {
      end();
      throw;
    }
  });
  try {
    if (!snapshot_.empty())
      connection_.execute("SET TRANSACTION SNAPSHOT " + enclose(snapshot_, '\''));
  } catch (const Error& error) {
    throw Error(fmt::format("cannot use the snapshot {}: {}", quote(snapshot_), error.what()),
                "a snapshot lasts only while the rifd2rme snapshot that made it runs");
  }
  connection_.execute(fmt::format(
      "SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL IntervalStyle = postgres; "
      "SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; "
      "SET LOCAL cursor_tuple_fraction = 1; SET LOCAL synchronize_seqscans = off; "
      "SET LOCAL jit = off; SET LOCAL idle_in_transaction_session_timeout = 0; "
      "SET LOCAL client_min_messages = warning; SET LOCAL lock_timeout = {}",
      static_cast<int>(Patience::holding_locks)));
  if (!search_path_.empty())
    connection_.execute(
        fmt::format("SELECT set_config('search_path', {}, true)", enclose(search_path_, '\'')));
}

void PostgresqlSession::set_patience(Patience patience) const {
  connection_.execute(fmt::format("SET LOCAL lock_timeout = {}", static_cast<int>(patience)));
}

void PostgresqlSession::confirm_rows(Diagnostics& diagnostics) {
  connection_.pass_on_warnings(diagnostics);
  for (const LockedTable& table : locked_tables(connection_)) {
    if (table.is_altered) throw altered_since_snapshot(table);
  }
}

// As a string, the query is hidden from the driver, which would take `?` for a parameter. And OPEN
// refuses all but a single statement that gives rows.
void PostgresqlSession::open(const std::string& sql, const Parameters& parameters) const {
  std::string values;
  for (const Parameter& parameter : parameters) {
    values += values.empty() ? " USING " : ", ";
    if (const auto* text = std::get_if<std::string>(&parameter)) {
      append_hex(values.append("convert_from(decode('"), *text);
      values += "', 'hex'), 'UTF8')";
    } else {
      values += std::to_string(std::get<std::int64_t>(parameter));
    }
  }
  connection_.execute(
      "CLOSE ALL; DO " +
      dollar_quoted(fmt::format(
          "DECLARE c refcursor := 'rifd2rme'; BEGIN OPEN c NO SCROLL FOR EXECUTE {}{}; END",
          dollar_quoted(sql + '\n'), values)));
}

std::vector<std::string> PostgresqlSession::column_names() const {
  const OdbcStatement statement(connection_);
  statement.execute("FETCH 0 FROM rifd2rme");
  std::vector<std::string> names;
  for (SQLUSMALLINT column = 1; column <= statement.column_count(); ++column)
    names.push_back(statement.result_column(column).name);
  return names;
}

std::unique_ptr<Cursor> PostgresqlSession::query(const Select& select) {
  open(fmt::format("SELECT ROW(q.*)::text FROM ({}) q", select.sql), select.parameters);
  return std::make_unique<PostgresqlCursor>(connection_, select.columns);
}

}  // namespace rifd2rme
