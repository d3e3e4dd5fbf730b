// What `delta` remembers: the statements of each chunk of rows, by the hash of those rows.
#pragma once

#include <memory>
#include <mutex>

#include "changes/changesets/changeset.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {

class SqliteConnection;
class SqliteStatement;

/// Its two parts are packed lines.
struct Chunk {
  WideHash rows;
  std::string_view once;
  std::string_view repeating;
};

/// The identity of an executable rule, as in Algorithm 1 of Konstantinou and others.
struct RuleIdentity {
  std::string rule;
  std::string query;
  std::string results;
  std::string notation;
};

class StateFile final : public Outbox {
 public:
  /// No other process can use the file while this lives.
  explicit StateFile(const std::string& path);
  StateFile(const StateFile&) = delete;
  StateFile& operator=(const StateFile&) = delete;
  ~StateFile() override;

  /// Begins a transaction, checks every chunk, and gives each one's hash and id, in order of hash.
  std::vector<std::pair<WideHash, std::int64_t>> begin();
  /// Any thread may call this. Ids rise, and are above those that `begin` gave.
  void add(const Chunk& chunk);
  /// Visits the chunks whose ids lie above `after` and up to `last`.
  void for_each_chunk(std::int64_t after, std::int64_t last,
                      const std::function<void(std::int64_t, const Chunk&)>& visit);
  void remove(std::int64_t id);
  /// Adds a block to the next changeset.
  void post(Change change, std::string_view packed);
  void commit(const std::vector<RuleIdentity>& rules);
  [[nodiscard]] Error damage() const;

  [[nodiscard]] const std::string& series() const override { return series_; }
  [[nodiscard]] std::uint64_t last_number() const override { return last_number_; }
  std::vector<std::uint64_t> waiting() override;
  void read(std::uint64_t number, const BlockVisitor& visit) override;
  void clear() override;

 private:
  std::unique_ptr<SqliteConnection> file_;
  std::unique_ptr<SqliteStatement> insert_;
  std::mutex mutex_;
  std::string series_;
  std::uint64_t last_number_ = 0;
  std::uint64_t checksum_ = 0;
  bool has_posted_ = false;
};

}  // namespace rifd2rme
