#include "database/postgresql/cursors.hpp"

#include <fmt/format.h>

#include "database/postgresql/row_text.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

class CopyCursor final : public Cursor {
 public:
  CopyCursor(const PostgresqlConnection& connection, const Query& query)
      : connection_(&connection), reader_(query.columns) {
    connection.keep_warnings(true);
    static_cast<void>(
        connection.run(fmt::format("COPY ({}\n) TO STDOUT", connection.with_literals(query)), {}));
  }
  CopyCursor(const CopyCursor&) = delete;
  CopyCursor& operator=(const CopyCursor&) = delete;

  ~CopyCursor() override {
    connection_->keep_warnings(false);
    if (is_done_) return;
    connection_->cancel();
    while (read_line() > 0) continue;
    while (PostgresqlResult(PQgetResult(connection_->handle()))) continue;
  }

  bool next(std::span<Cell> cells) override {
    const int length = is_done_ ? -1 : read_line();
    if (length < 0) {
      finish();
      return false;
    }
    reader_.read_line({line_.get(), static_cast<std::size_t>(length)}, cells);
    return true;
  }

 private:
  int read_line() {
    char* line = nullptr;
    const int length = PQgetCopyData(connection_->handle(), &line, 0);
    line_.reset(line);
    return length;
  }

  void finish() {
    if (std::exchange(is_done_, true)) return;
    PostgresqlResult outcome(PQgetResult(connection_->handle()));
    while (PostgresqlResult(PQgetResult(connection_->handle()))) continue;
    connection_->checked(outcome.release());
  }

  const PostgresqlConnection* connection_;
  OnCancellation cancellable_{[this] { connection_->cancel(); }};
  RowTextReader reader_;
  Handle<char, PQfreemem> line_;
  bool is_done_ = false;
};

class FetchCursor final : public Cursor {
 public:
  FetchCursor(const PostgresqlConnection& connection, const Query& query)
      : connection_(&connection), reader_(query.columns) {
    const std::string declaration =
        fmt::format("DECLARE {} NO SCROLL CURSOR FOR {}\n", name_, query.sql);
    if (!query.parameters.empty()) static_cast<void>(connection.run(declaration, query.parameters));
    fetch_page(query.parameters.empty() ? declaration + ';' : "");
  }
  FetchCursor(const FetchCursor&) = delete;
  FetchCursor& operator=(const FetchCursor&) = delete;

  // After a failure, the end of the transaction closes it.
  ~FetchCursor() override {
    if (PQtransactionStatus(connection_->handle()) == PQTRANS_INTRANS)
      PQclear(PQexec(connection_->handle(), ("CLOSE " + name_).c_str()));
  }

  bool next(std::span<Cell> cells) override {
    while (row_ == PQntuples(page_.get())) {
      const auto rows = static_cast<std::size_t>(row_);
      if (rows < page_rows_) return false;
      // libpq holds a page whole, so its size goes by how long rows have been.
      page_rows_ = std::clamp<std::size_t>(bytes_a_page * rows / PQresultMemorySize(page_.get()), 1,
                                           std::min(16 * page_rows_, max_rows));
      fetch_page("");
    }
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const auto number = static_cast<int>(column);
      cells[column] = {};
      if (PQgetisnull(page_.get(), row_, number) != 0) continue;
      reader_.read_value({PQgetvalue(page_.get(), row_, number),
                          static_cast<std::size_t>(PQgetlength(page_.get(), row_, number))},
                         column, cells[column]);
    }
    ++row_;
    return true;
  }

 private:
  static constexpr std::size_t bytes_a_page = std::size_t{1} << 20U;
  static constexpr std::size_t max_rows = 4096;

  void fetch_page(const std::string& before) {
    page_.reset();
    row_ = 0;
    connection_->keep_warnings(true);
    page_ = connection_->run(fmt::format("{}FETCH {} FROM {}", before, page_rows_, name_));
    connection_->keep_warnings(false);
  }

  const PostgresqlConnection* connection_;
  std::string name_ = connection_->name_a_cursor();
  RowTextReader reader_;
  PostgresqlResult page_;
  std::size_t page_rows_ = 16;
  int row_ = 0;
};

}  // namespace

std::unique_ptr<Cursor> copy_rows(const PostgresqlConnection& connection, const Query& query) {
  return std::make_unique<CopyCursor>(connection, query);
}

std::unique_ptr<Cursor> fetch_rows(const PostgresqlConnection& connection, const Query& query) {
  return std::make_unique<FetchCursor>(connection, query);
}

}  // namespace rifd2rme
