// Finds the other rules whose statements could be taken for those of one rule.
#pragma once

#include <map>

#include "algebra/term_shape.hpp"

namespace rifd2rme {

class RivalRules {
 public:
  /// It must outlive this. One that is no triple is passed over.
  void add(const Statement& statement);
  /// Another statement that may have the same predicate, and the same terms at these positions.
  /// Null if there is none. The statement has been added.
  [[nodiscard]] const Statement* rival_of(const Statement& statement,
                                          std::initializer_list<std::size_t> positions) const;

 private:
  std::map<const Statement*, std::size_t> numbers_;
  std::vector<std::pair<const Statement*, Shapes>> statements_;
  /// Those whose predicate comes from a cell are under the empty string.
  std::map<Value, std::vector<std::size_t>> by_predicate_;
};

}  // namespace rifd2rme
