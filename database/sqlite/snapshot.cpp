#include "database/sqlite/snapshot.hpp"

#include <utility>

namespace rifd2rme {
namespace {

/// A transaction's view is fixed by its first read.
constexpr const char* first_statements = "BEGIN; PRAGMA schema_version";

class SqliteReader final : public Reader {
 public:
  explicit SqliteReader(SqliteConnection connection) : connection_(std::move(connection)) {}

  std::unique_ptr<Cursor> query(const Query& query) override {
    return std::make_unique<SqliteStatement>(connection_, query.sql);
  }

 private:
  SqliteConnection connection_;
};

/// It changes whenever another connection has committed.
std::int64_t data_version(const SqliteConnection& connection) {
  SqliteStatement version(connection, "PRAGMA data_version");
  version.step();
  return version.integer(0);
}

/// A waiting writer holds off new readers, and is itself held off by those that have begun. So
/// waiting would be in vain.
bool begin_at_once(const SqliteConnection& connection) {
  sqlite3_busy_timeout(connection.handle(), 0);
  const int status = sqlite3_exec(connection.handle(), first_statements, nullptr, nullptr, nullptr);
  sqlite3_busy_timeout(connection.handle(), SqliteConnection::wait_for_writers_ms);
  return status == SQLITE_OK;
}

}  // namespace

void begin_reading(SqliteConnection& connection) { connection.execute(first_statements); }

SqliteSnapshot::SqliteSnapshot(SqliteConnection& first, const std::string& path,
                               std::size_t readers)
    : first_(&first), is_in_memory_(path.empty()) {
  // Opening looks at the file, and to close it again would give up the locks of those that read.
  while (!is_in_memory_ && spare_.size() + 1 < readers) spare_.push_back(open_sqlite_file(path));
  constexpr int attempts = 20;
  for (int attempt = 0; !spare_.empty() && attempt < attempts; ++attempt) {
    if (begin_together()) return;
    for (SqliteConnection& connection : spare_) connection.roll_back();
    first.roll_back();
  }
  spare_.clear();
  begin_reading(first);
}

// All see one state if nothing was committed from before the first began until the last did.
bool SqliteSnapshot::begin_together() {
  const std::int64_t before = data_version(*first_);
  for (const SqliteConnection& connection : spare_) {
    if (!begin_at_once(connection)) return false;
  }
  return begin_at_once(*first_) && data_version(*first_) == before;
}

// A script's temporary tables and views would not be in the image, and a query may name them.
void SqliteSnapshot::prepare_readers() {
  if (is_in_memory_ && !image_ &&
      !SqliteStatement(*first_, "SELECT 1 FROM sqlite_temp_schema").step())
    image_.reset(sqlite3_serialize(first_->handle(), "main", &image_size_, 0));
}

std::unique_ptr<Reader> SqliteSnapshot::another_reader() {
  if (image_) {
    SqliteConnection copy(":memory:", SQLITE_OPEN_READWRITE, first_->name());
    if (sqlite3_deserialize(copy.handle(), "main", image_.get(), image_size_, image_size_,
                            SQLITE_DESERIALIZE_READONLY) != SQLITE_OK) {
      return nullptr;
    }
    return std::make_unique<SqliteReader>(std::move(copy));
  }
  if (spare_.empty()) return nullptr;
  auto reader = std::make_unique<SqliteReader>(std::move(spare_.back()));
  spare_.pop_back();
  return reader;
}

}  // namespace rifd2rme
