// Chooses the order in which the store's quads are joined. SQLite cannot, since to it one property
// looks like another.
#pragma once

#include <map>

#include "algebra/join_chain.hpp"
#include "database/database.hpp"

namespace rifd2rme {

class JoinOrder {
 public:
  JoinOrder(Reader& store, const Dialect& dialect) : store_(&store), dialect_(&dialect) {}

  /// `given` are the columns that are known before the tree is read.
  void arrange(Node& tree, const Expressions& given = {});

 private:
  /// The rows that meet the table's own conditions, counted up to some thousands.
  std::uint64_t count_of(const JoinStep& step, const Expressions& conditions);

  Reader* store_;
  const Dialect* dialect_;
  std::map<std::string, std::uint64_t> counts_;
};

}  // namespace rifd2rme
