// Unfolding: a basic graph pattern is a union of branches, each with one rule for every triple
// pattern. A branch is one SQL join.
#pragma once

#include "sparql/live/rule_index.hpp"

namespace rifd2rme::live {

/// A place in one of a branch's statements.
struct Place {
  std::size_t statement = 0;
  std::size_t term = 0;

  bool operator==(const Place&) const = default;
};

struct Branch {
  Scan scan;  ///< The rows of all rules, unlinked, and a statement for each triple pattern.
  std::vector<const Rule*> rules;
  std::vector<Shapes> shapes;
  std::vector<std::string> outer_joins;  ///< For each row that may be missing, its condition.
  std::vector<std::string> conditions;
  std::vector<std::pair<CellRef, CellRef>>
      equations;  ///< Those of the conditions that variables make.
  /// For each variable, a place that has it, and then those that SQL does not hold equal to that.
  std::map<sparql::Variable, std::vector<Place>> places;

  [[nodiscard]] const TermShape& shape(Place place) const {
    return shapes[place.statement].at(place.term);
  }
};

/// Each branch, joined with each rule that can go with it. Nothing if that makes too many, or if
/// SQL cannot compare the terms of a variable that they share.
std::optional<std::vector<Branch>> unfold(const std::vector<Branch>& branches,
                                          const sparql::QuadPattern& quad,
                                          const std::vector<const Rule*>& rules,
                                          Database& database);

}  // namespace rifd2rme::live
