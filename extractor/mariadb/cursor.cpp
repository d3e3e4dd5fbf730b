#include "extractor/mariadb/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "extractor/key_ranges.hpp"
#include "extractor/odbc/result.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// The most that the driver is given to hold.
constexpr std::uint64_t max_buffered_rows = 2 * KeyRanges::usual_rows;
constexpr std::uint64_t max_buffered_bytes = std::uint64_t{16} << 20U;

/// Selects `what` from the query's rows, whose columns are called `c0`, `c1` and so on.
std::string select_from_rows(std::string_view what, const std::string& sql, std::size_t count) {
  std::vector<std::string> names(count);
  for (std::size_t i = 0; i < count; ++i) names[i] = fmt::format("c{}", i);
  return fmt::format("WITH `rifd2rme rows` ({}) AS ({}) SELECT {} FROM `rifd2rme rows`",
                     join(names, ", "), sql, what);
}

/// The most bytes that a value of each column has, or 0 for a short type. Nothing if the values are
/// too long together. The server is asked unless the columns' types are enough to tell.
std::optional<std::vector<std::size_t>> value_widths(const OdbcConnection& connection,
                                                     const Select& select) {
  constexpr std::uint64_t bytes_a_character = 4;
  std::vector<std::size_t> widths;
  std::vector<std::string> longest;
  std::string total = "0";
  std::uint64_t declared = 0;
  for (const Column* column : select.columns) {
    const std::string length = fmt::format("LENGTH(CAST(c{} AS {}))", widths.size(),
                                           column->kind == SqlKind::binary ? "BINARY" : "CHAR");
    longest.push_back(column->length == 0 ? "0" : fmt::format("COALESCE(MAX({}), 0)", length));
    if (column->length != 0) total += fmt::format(" + COALESCE(SUM({}), 0)", length);
    widths.push_back(column->length * bytes_a_character);
    declared += column->length;
  }
  if (declared * max_buffered_rows <= std::max(select.memory, max_buffered_bytes)) return widths;
  const std::vector<std::string> found =
      connection
          .rows(select_from_rows(fmt::format("{}, {}", join(longest, ", "), total), select.sql,
                                 widths.size()))
          .at(0);
  if (std::stoull(found.back()) > max_buffered_bytes) return std::nullopt;
  for (std::size_t i = 0; i < widths.size(); ++i) widths[i] = std::stoull(found[i]);
  return widths;
}

/// The server reports some losses of rows and values as mere warnings.
void check_warnings(const OdbcConnection& connection) {
  static const std::map<std::string, std::string> losses{
      {"1260", "aggregate fewer values, or raise max_allowed_packet on the server"},
      {"1301", "raise max_allowed_packet on the server"},
      {"1931", "look for a cycle in a recursive query, or raise the limit on the server"}};
  for (const auto& warning : connection.rows("SHOW WARNINGS")) {
    const std::string message = fmt::format("{} ({})", warning[2], warning[1]);
    if (losses.contains(warning[1]))
      throw Error("the server has cut the result short: " + message, losses.at(warning[1]));
    if (warning[0] != "Note") connection.note_warning(message);
  }
}

/// The driver holds each result whole. A result that is too large for that is sent by a loop in the
/// server, as a result for each row, which is some twenty times slower. And the driver cannot go
/// back to a long value within a block, so blocks are used only where all values are known to fit.
class MariadbCursor final : public Cursor {
 public:
  MariadbCursor(const OdbcConnection& connection, const Select& select, std::string id,
                bool can_loop)
      : connection_(&connection), id_(std::move(id)), statement_(connection) {
    for (std::size_t i = 0; i < select.columns.size(); ++i) {
      if (select.columns[i]->type == "FLOAT") singles_.push_back(i);
    }
    if (!run_in_blocks(select)) run_by_rows(select, can_loop);
  }

  MariadbCursor(const MariadbCursor&) = delete;
  MariadbCursor& operator=(const MariadbCursor&) = delete;

  // To close a statement, the driver would read all the results that are left.
  ~MariadbCursor() override {
    try {
      if (is_looping_) OdbcConnection(connection_->source()).execute("KILL QUERY " + id_);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): closing then takes longer
    }
  }

  bool next(std::span<Cell> cells) override {
    while (!is_done_ && !result_->next(cells)) {
      is_looping_ = is_looping_ && statement_.check(SQLMoreResults(statement_.handle())) &&
                    statement_.column_count() != 0;
      is_done_ = !is_looping_;
      if (is_done_ && has_looped_) check_warnings(*connection_);
    }
    if (is_done_) return false;
    for (const std::size_t column : singles_) narrow(cells[column]);
    return true;
  }

 private:
  bool run_in_blocks(const Select& select) {
    std::uint64_t row_bytes = 1;
    for (const Column* column : select.columns) row_bytes += column->length + 32;
    const std::uint64_t max_rows = std::max(max_buffered_rows, select.memory / row_bytes);
    const Select limited{
        fmt::format("{} LIMIT {}", select.sql, std::min(max_rows + 1, select.wanted_rows)),
        select.columns,
        {},
        select.memory};
    const std::optional<std::vector<std::size_t>> widths = value_widths(*connection_, limited);
    if (!widths) return false;
    statement_.execute(limited.sql);
    if (std::cmp_greater(statement_.row_count(), max_rows)) return false;

    check_warnings(*connection_);
    result_.emplace(statement_, select.columns, true);
    for (std::size_t i = 0; i < widths->size(); ++i) result_->expect(i, (*widths)[i]);
    return true;
  }

  void run_by_rows(const Select& select, bool can_loop) {
    result_.emplace(statement_, select.columns, false);
    if (!can_loop) {
      statement_.execute(select.sql);
      check_warnings(*connection_);
      return;
    }
    std::vector<std::string> fields(std::max<std::size_t>(select.columns.size(), 1));
    for (std::size_t i = 0; i < fields.size(); ++i) fields[i] = fmt::format("r.c{}", i);
    statement_.execute(fmt::format("BEGIN NOT ATOMIC FOR r IN ({}) DO SELECT {}; END FOR; END",
                                   select_from_rows("*", select.sql, fields.size()),
                                   join(fields, ", ")));
    has_looped_ = is_looping_ = statement_.column_count() != 0;
    is_done_ = !is_looping_;
    if (is_done_) check_warnings(*connection_);
  }

  /// A FLOAT is selected as a double, since its own text has only six digits. This takes away the
  /// digits that widening adds.
  static void narrow(Cell& cell) {
    const std::optional<double> wide = cell.is_null() ? std::nullopt : parse_double(cell.bytes);
    if (!wide) return;
    cell = {.storage = Cell::Storage::real,
            .real = parse_double(fmt::format("{}", static_cast<float>(*wide))).value()};
  }

  const OdbcConnection* connection_;
  std::string id_;
  OdbcStatement statement_;
  std::optional<OdbcResult> result_;
  std::vector<std::size_t> singles_;
  bool has_looped_ = false;
  bool is_looping_ = false;
  bool is_done_ = false;
};

}  // namespace

std::unique_ptr<Cursor> mariadb_cursor(const OdbcConnection& connection, const Select& select,
                                       std::string id, bool can_loop) {
  return std::make_unique<MariadbCursor>(connection, select, std::move(id), can_loop);
}

}  // namespace rifd2rme
