// Looks for a row on which one executable rule gives a statement, or else for the nearest.
#pragma once

#include "engine/explanation/explanation.hpp"
#include "mapper/rule_index.hpp"

namespace rifd2rme {

struct RowFinding {
  bool is_found = false;
  std::vector<Value> statement;
  std::vector<std::string> row_names;  ///< As messages name the rows, if they are found.
  std::vector<Explanation> rows;       ///< The row, and those joined to it.
  std::optional<Explanation> sql;
  std::string failure;  ///< Why that row gives none.
  bool is_cut_short = false;
};

/// It asks only for the rows whose keys the wanted terms reveal, and reads at most `max_rows`.
RowFinding search_rows(const IndexedRule& rule, const WantedTerms& wanted, Database& database,
                       std::uint64_t max_rows = UINT64_MAX);

}  // namespace rifd2rme
