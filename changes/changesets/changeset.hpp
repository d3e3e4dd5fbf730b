// Changesets, and the outbox in which they wait from being found until they are delivered.
//
// If state advanced only after delivery, a crash between the two would leave a consumer ahead of
// the state, and a change that was then undone would never reach it. So a changeset goes into an
// outbox in the transaction that advances the state, and leaves it only once it is safely written.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace rifd2rme {

enum class Change : char { removal = 'D', addition = 'A' };

/// Takes lines of N-Quads, as `pack_text` packs them.
using BlockVisitor = std::function<void(Change, std::string_view packed)>;

/// Unpacks each block, and gives `visit` its lines.
BlockVisitor unpacking(const BlockVisitor& visit);

class Outbox {
 public:
  Outbox() = default;
  Outbox(const Outbox&) = delete;
  Outbox& operator=(const Outbox&) = delete;
  virtual ~Outbox() = default;

  /// What all changesets from one state, or one installation of triggers, have in common.
  [[nodiscard]] virtual const std::string& series() const = 0;
  /// The number of the last changeset that was found. They count from 1, and none is empty.
  [[nodiscard]] virtual std::uint64_t last_number() const = 0;
  /// The numbers of those that wait, in order.
  virtual std::vector<std::uint64_t> waiting() = 0;
  /// Gives the removals, then the additions.
  virtual void read(std::uint64_t number, const BlockVisitor& visit) = 0;
  virtual void clear() = 0;
};

/// Gathers single lines into blocks, each of which it sorts.
class BlockBuilder {
 public:
  explicit BlockBuilder(BlockVisitor take) : take_(std::move(take)) {}

  void add(Change change, std::string_view line);
  void finish();

 private:
  std::string& lines_of(Change change) {
    return change == Change::removal ? removals_ : additions_;
  }
  void flush(Change change);

  BlockVisitor take_;
  std::string removals_;
  std::string additions_;
};

}  // namespace rifd2rme
