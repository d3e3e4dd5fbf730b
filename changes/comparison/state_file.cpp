#include "changes/comparison/state_file.hpp"

#include <algorithm>

#include "database/sqlite/own_file.hpp"

namespace rifd2rme {
namespace {

// `checksum` is the sum of the chunks' own, so that a chunk that is lost or altered shows.
constexpr FileFormat state_format{.name = "state file",
                                  .application_id = 0x52324453,
                                  .version = 1,
                                  .settings = "PRAGMA page_size = 16384; PRAGMA auto_vacuum = FULL",
                                  .schema = R"(
      CREATE TABLE state (series TEXT, last_number INTEGER, checksum INTEGER);
      INSERT INTO state VALUES (lower(hex(randomblob(16))), 0, 0);
      CREATE TABLE rule (rule_hash TEXT, query_hash TEXT, result_hash TEXT, notation TEXT);
      CREATE TABLE chunk (id INTEGER PRIMARY KEY, high INTEGER, low INTEGER, once BLOB, repeating BLOB);
      CREATE TABLE outbox (number INTEGER, change TEXT, block BLOB))"};

std::uint64_t checksum_of(const Chunk& chunk) {
  return wide_hash(chunk.repeating,
                   wide_hash(chunk.once, chunk.rows.first).first + chunk.rows.second)
      .first;
}

std::int64_t stored(std::uint64_t number) { return static_cast<std::int64_t>(number); }

std::uint64_t unsigned_at(const SqliteStatement& row, int column) {
  return static_cast<std::uint64_t>(row.integer(column));
}

}  // namespace

StateFile::StateFile(const std::string& path)
    : file_(std::make_unique<SqliteConnection>(open_own_file(path, state_format))) {
  file_->execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_size_limit = 0");
  begin_writing(*file_, "EXCLUSIVE");
  file_->execute("COMMIT");
  try {
    SqliteStatement state(*file_, "SELECT series, last_number, checksum FROM state");
    if (!state.step()) throw damage();
    series_ = state.text(0);
    last_number_ = unsigned_at(state, 1);
    checksum_ = unsigned_at(state, 2);
    insert_ =
        std::make_unique<SqliteStatement>(*file_, "INSERT INTO chunk VALUES (NULL, ?, ?, ?, ?)");
  } catch (const Error&) {
    throw damage();
  }
}

StateFile::~StateFile() = default;

Error StateFile::damage() const {
  return Error(file_->name() + " is damaged",
               "put back a copy, or remove it and start the consumers afresh: the next call then "
               "adds everything");
}

std::vector<std::pair<WideHash, std::int64_t>> StateFile::begin() {
  file_->execute("BEGIN");
  std::vector<std::pair<WideHash, std::int64_t>> known;
  std::uint64_t sum = 0;
  try {
    for_each_chunk(0, INT64_MAX, [&](std::int64_t id, const Chunk& chunk) {
      known.emplace_back(chunk.rows, id);
      sum += checksum_of(chunk);
    });
  } catch (const Error&) {
    throw damage();
  }
  if (sum != checksum_) throw damage();
  std::ranges::sort(known);
  return known;
}

void StateFile::add(const Chunk& chunk) {
  const std::uint64_t checksum = checksum_of(chunk);
  const std::scoped_lock lock(mutex_);
  insert_
      ->with_all({stored(chunk.rows.first), stored(chunk.rows.second), chunk.once, chunk.repeating})
      .step();
  checksum_ += checksum;
}

void StateFile::for_each_chunk(std::int64_t after, std::int64_t last,
                               const std::function<void(std::int64_t, const Chunk&)>& visit) {
  SqliteStatement rows(*file_, "SELECT * FROM chunk WHERE id > ? AND id <= ?");
  for (rows.with_all({after, last}); rows.step();)
    visit(rows.integer(0),
          {{unsigned_at(rows, 1), unsigned_at(rows, 2)}, rows.bytes(3), rows.bytes(4)});
}

void StateFile::remove(std::int64_t id) {
  for_each_chunk(id - 1, id,
                 [&](std::int64_t, const Chunk& chunk) { checksum_ -= checksum_of(chunk); });
  SqliteStatement(*file_, "DELETE FROM chunk WHERE id = ?").with_all({id}).step();
}

void StateFile::post(Change change, std::string_view packed) {
  SqliteStatement(*file_, "INSERT INTO outbox VALUES (?, ?, ?)")
      .with_all({stored(last_number_ + 1), std::string(1, static_cast<char>(change)), packed})
      .step();
  has_posted_ = true;
}

void StateFile::commit(const std::vector<RuleIdentity>& rules) {
  if (std::exchange(has_posted_, false)) ++last_number_;
  file_->execute("DELETE FROM rule");
  SqliteStatement rule(*file_, "INSERT INTO rule VALUES (?, ?, ?, ?)");
  for (const RuleIdentity& one : rules)
    rule.with_all({one.rule, one.query, one.results, one.notation}).step();
  SqliteStatement(*file_, "UPDATE state SET last_number = ?, checksum = ?")
      .with_all({stored(last_number_), stored(checksum_)})
      .step();
  file_->execute("COMMIT");
}

std::vector<std::uint64_t> StateFile::waiting() {
  std::vector<std::uint64_t> numbers;
  for (SqliteStatement rows(*file_, "SELECT DISTINCT number FROM outbox ORDER BY 1"); rows.step();)
    numbers.push_back(unsigned_at(rows, 0));
  return numbers;
}

void StateFile::read(std::uint64_t number, const BlockVisitor& visit) {
  SqliteStatement rows(*file_, "SELECT block FROM outbox WHERE number = ? AND change = ?");
  for (const Change change : {Change::removal, Change::addition}) {
    for (rows.with_all({stored(number), std::string(1, static_cast<char>(change))}); rows.step();)
      visit(change, rows.bytes(0));
  }
}

void StateFile::clear() { file_->execute("DELETE FROM outbox"); }

}  // namespace rifd2rme
