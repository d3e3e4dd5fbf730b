// Evaluates any expression on the current row, by building values. It defines what a plan means;
// `PreparedTerm` is a faster way to the same bytes.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "algebra/execution/row_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

class RowEvaluator {
 public:
  explicit RowEvaluator(const RowReader& row) : row_(&row) {}
  /// For expressions that have variables in place of cells, or neither.
  explicit RowEvaluator(std::function<Result(std::size_t variable)> value_of = {})
      : value_of_(std::move(value_of)) {}

  /// Nothing where a cell is NULL. Throws where a function has no value for what the cells hold.
  Result value(const Expression& term) { return value(term, true); }
  /// Nothing where `value` would throw, too.
  Result value_if_any(const Expression& term) { return value(term, false); }
  /// A test of NULL, or of a function with no value, does not hold.
  bool holds(const Expression& filter);

  /// Calls `body` with each choice of an item for every one of `lists`, which are `each`
  /// expressions with the inner before the outer, until it returns true.
  bool any_choice(std::span<const Expression* const> lists, bool must_exist,
                  const std::function<bool()>& body);

  /// Calls `visit` for each choice from the lists, and `on_fault` with an error in making them. An
  /// error of `visit` itself passes through.
  template <typename Visit, typename OnFault>
  void for_each_choice(const std::vector<const Expression*>& lists, const Visit& visit,
                       const OnFault& on_fault) {
    if (lists.empty()) {
      visit();
      return;
    }
    bool is_visiting = false;
    try {
      any_choice(lists, true, [&] {
        is_visiting = true;
        visit();
        return is_visiting = false;
      });
    } catch (const Error& error) {
      if (is_visiting) throw;
      on_fault(error);
    }
  }

 private:
  Result value(const Expression& term, bool must_exist);
  Result call(const Expression& term, bool must_exist);
  bool evaluate_arguments(const Expression& call, bool must_exist, std::vector<Value>& values,
                          std::vector<const Value*>& pointers);
  bool test(const Expression& filter);
  [[nodiscard]] const Value* chosen(const Expression& list) const;

  const RowReader* row_ = nullptr;
  std::function<Result(std::size_t)> value_of_;
  std::vector<std::pair<const Expression*, const Value*>> choices_;
};

/// Adds the `each` expressions that lie outside any negation, once each, the inner before the
/// outer.
void add_lists(const Expression& expression, std::vector<const Expression*>& lists);

/// Adds the cells that the filter only wants to have a value. True if that is all of it.
bool add_guards(const Expression& filter, const RowReader& row, std::vector<const Field*>& guards);

}  // namespace rifd2rme
