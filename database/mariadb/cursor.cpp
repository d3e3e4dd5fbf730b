#include "database/mariadb/cursor.hpp"

#include <fmt/format.h>

#include <map>

#include "kb/number.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

/// The server reports some losses of rows and values as mere warnings.
void check_warnings(const MariadbConnection& connection) {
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

class MariadbCursor final : public Cursor {
 public:
  MariadbCursor(const MariadbConnection& connection, const Query& query)
      : connection_(&connection), result_(connection.start(query.sql)) {
    for (const Column* column : query.columns) {
      Reading& reading =
          readings_.emplace_back(column->kind == SqlKind::binary ? Reading::bytes : Reading::text);
      if (column->kind == SqlKind::integer || column->kind == SqlKind::boolean)
        reading = Reading::integer;
      if (column->type == "FLOAT") reading = Reading::single;
    }
  }
  MariadbCursor(const MariadbCursor&) = delete;
  MariadbCursor& operator=(const MariadbCursor&) = delete;

  // All rows must be read before the next statement. A few cost less than a second connection.
  ~MariadbCursor() override {
    constexpr int max_rows_skipped = 20'000;
    for (int skipped = 0; result_ && mysql_fetch_row(result_.get()) != nullptr; ++skipped) {
      if (skipped == max_rows_skipped) connection_->cancel();
    }
  }

  bool next(std::span<Cell> cells) override {
    if (!result_) return false;
    MYSQL_ROW row = mysql_fetch_row(result_.get());
    if (row == nullptr) {
      result_.reset();
      connection_->check();
      if (mysql_warning_count(connection_->handle()) != 0) check_warnings(*connection_);
      return false;
    }
    const auto* lengths = mysql_fetch_lengths(result_.get());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      Cell& cell = cells[i];
      cell.storage = Cell::Storage::null;
      if (row[i] == nullptr) continue;
      cell.storage = readings_[i] == Reading::bytes ? Cell::Storage::blob : Cell::Storage::text;
      cell.bytes = {row[i], lengths[i]};
      if (readings_[i] == Reading::integer) read_as_integer(cell);
      if (readings_[i] == Reading::single) narrow(cell);
    }
    return true;
  }

 private:
  enum class Reading : std::uint8_t { text, bytes, integer, single };

  /// A FLOAT is selected as a double, since its own text has only six digits. This takes away the
  /// digits that widening adds.
  static void narrow(Cell& cell) {
    const std::optional<double> wide = cell.is_null() ? std::nullopt : parse_double(cell.bytes);
    if (!wide) return;
    cell = {.storage = Cell::Storage::real,
            .real = parse_double(fmt::format("{}", static_cast<float>(*wide))).value()};
  }

  const MariadbConnection* connection_;
  OnCancellation cancellable_{[this] { connection_->cancel(); }};
  MariadbResult result_;
  std::vector<Reading> readings_;
};

}  // namespace

std::unique_ptr<Cursor> mariadb_cursor(const MariadbConnection& connection, const Query& query) {
  return std::make_unique<MariadbCursor>(connection, query);
}

}  // namespace rifd2rme
