// Decides the changes to statements that may be made more than once.
//
// That the logged rows make a statement less often does not remove it while other rows still make
// it. That they make it more often does not add it if other rows did before. So the database is
// asked how often it is made now.
#pragma once

#include <map>

#include "algebra/plan.hpp"
#include "changes/changesets/changeset.hpp"
#include "kb/support/spool.hpp"

namespace rifd2rme {

class RepeatedStatements {
 public:
  /// The count of this line has grown by `growth`, which is not 0.
  void add(std::string_view line, std::int64_t growth);
  /// Adds those that have come or gone to `changes`.
  void decide(const SimplifiedPlan& plan, Database& database, std::size_t memory,
              BlockBuilder& changes);

 private:
  void for_each(const std::function<void(std::string_view line, std::int64_t growth)>& visit) const;
  /// At most how many of the lines the statement can make.
  [[nodiscard]] std::uint64_t candidates_for(const Statement& statement) const;

  Spool spool_;
  std::string block_;
  std::uint64_t count_ = 0;
  std::uint64_t bytes_ = 0;
  std::map<std::string, std::uint64_t, std::less<>>
      by_predicate_;  ///< Of the first few predicates.
  std::uint64_t with_other_predicates_ = 0;
};

}  // namespace rifd2rme
