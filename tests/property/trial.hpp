// A generated database on SQLite or on a server, with a mapping, and calls of the program on them.
#pragma once

#include <set>

#include "tests/property/generated_updates.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {

/// The server that tests/with-servers provides, or else SQLite.
Product provided_product();
/// RIFD2RME_SEEDS, or else `usual`.
std::uint64_t seed_count(std::uint64_t usual);

using LineSet = std::set<std::string>;
/// No line may come twice.
LineSet line_set(const std::string& text);
/// Gives the number of changes.
std::size_t apply_patch(LineSet& graph, const std::string& patch, bool is_minimal);

class Trial {
 public:
  Trial(Product product, std::uint64_t seed);

  /// Loads the database, and gives the operands of a mapping that runs on it.
  std::string set_up(const GeneratedDatabase& database, Random& random);
  /// Statements that fail are passed over.
  void execute(const std::string& sql);
  [[nodiscard]] Outcome call(const std::string& words) const;
  /// What stands after --db.
  [[nodiscard]] std::string source() const;
  /// The call must succeed.
  [[nodiscard]] std::string output(const std::string& words) const;

  Workspace workspace;
  std::string history;

 private:
  Product product_;
  std::string name_;
};

}  // namespace rifd2rme::test
