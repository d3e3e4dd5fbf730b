// Solutions as bytes, and the containers that hold those in memory or on disk. Equal bytes are
// equal terms.
#pragma once

#include <span>
#include <string>

#include "kb/support/spool.hpp"
#include "sparql/execution/budget.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

using VariableList = std::vector<Variable>;

inline VariableList list_of(const Variables& variables) {
  return {variables.begin(), variables.end()};
}

/// `term` may be null.
void pack_term(std::string& out, const Value* term);

/// Takes one term off the front.
void unpack_term(std::string_view& bytes, Result& term);

/// Puts the terms of these variables in the place of what `out` has.
std::string_view pack(const Solution& solution, const VariableList& variables, std::string& out);
void unpack(std::string_view bytes, const VariableList& variables, Solution& solution);

/// Strings of bytes, by their numbers.
class PackedList {
 public:
  explicit PackedList(Claim& claim) : claim_(&claim) {}

  /// The view stays valid.
  std::string_view add(std::string_view bytes);

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  std::string_view operator[](std::size_t number) const { return items_[number]; }
  std::vector<std::string_view>& items() { return items_; }

 private:
  Claim* claim_;
  std::vector<std::string> blocks_;
  std::vector<std::string_view> items_;
};

/// Each string of bytes once, numbered in the order in which they came.
class PackedSet {
 public:
  explicit PackedSet(Claim& claim) : claim_(&claim), items_(claim) {}

  [[nodiscard]] std::optional<std::size_t> find(std::string_view bytes) const;

  /// Gives its number, and whether it is new.
  std::pair<std::size_t, bool> insert(std::string_view bytes);

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  std::string_view operator[](std::size_t number) const { return items_[number]; }

 private:
  struct Bucket {
    std::uint32_t hash = 0;
    std::uint32_t number_plus_one = 0;
  };

  [[nodiscard]] std::size_t bucket_for(std::string_view bytes, std::uint32_t hash) const;

  Claim* claim_;
  PackedList items_;
  std::vector<Bucket> buckets_ = std::vector<Bucket>(16);
};

/// Strings of bytes in a temporary file, to be read once in their order.
class PackedFile {
 public:
  /// The first `memory` bytes stay in memory.
  explicit PackedFile(std::size_t memory = 0) : blocks_(memory) {}

  void add(std::string_view bytes);

  /// The view is valid until the next call. Nothing is to be added after the first.
  std::optional<std::string_view> next();

 private:
  Spool blocks_;
  std::string block_;
  std::string_view unread_;
  std::size_t next_block_ = 0;
  bool is_read_ = false;
};

/// What does not fit in memory, by the hash of its key, so that each part can be done by itself.
class Partitions {
 public:
  /// Each level of parts within parts has its own `seed`. With one part, the order is kept.
  Partitions(std::size_t count, std::uint64_t seed) : count_(count), seed_(seed) {}

  static constexpr std::size_t usual_count = 16;

  void add(std::string_view key, std::string_view bytes);
  std::vector<PackedFile>& parts() { return parts_; }

 private:
  std::size_t count_;
  std::uint64_t seed_;
  std::vector<PackedFile> parts_;
};

}  // namespace rifd2rme::sparql
