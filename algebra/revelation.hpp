// What can be read back from a statement: the values of which columns, and thus which rows.
#pragma once

#include "algebra/properties.hpp"

namespace rifd2rme {

using ColumnRefs = std::set<ColumnRef>;

/// The columns whose lexical forms the term shows.
ColumnRefs revealed_columns(const Expression& term);
/// Those, and the columns that the chain's joins equate with them.
ColumnRefs with_equal_columns(ColumnRefs columns, const JoinChain& chain);
/// Whether the columns hold a key of the table, so that they tell one row from all others.
bool identify_row(const ColumnRefs& columns, const AliasedTable& table);

/// The foreign key that a join follows in either direction, with the table that has it.
struct FollowedKey {
  AliasedTable from;
  AliasedTable to;
  const ForeignKey* key = nullptr;
};
/// It goes by the columns, so an R2RML join on those of a foreign key follows that key.
std::optional<FollowedKey> followed_key(const JoinStep& step);

}  // namespace rifd2rme
