// The store's terms by their numbers, and the other way round.
#pragma once

#include "database/sqlite/connection.hpp"
#include "sparql/sources/quad_source.hpp"

namespace rifd2rme {

class StoredTerms final : public sparql::TermDictionary {
 public:
  explicit StoredTerms(const SqliteConnection& file);

  std::vector<std::int64_t> numbers_of(const Value& term, bool by_value) override;
  void read(std::int64_t number, Value& term) override;

 private:
  const SqliteConnection* file_;
  SqliteStatement find_number_;
  SqliteStatement find_text_;
  SqliteStatement find_by_start_;

  /// The last term that was read of each remainder of the numbers.
  std::vector<std::pair<std::int64_t, Value>> recent_;
  std::uint64_t reads_ = 0;
};

}  // namespace rifd2rme
