// A tree of joins as a list, which is how the passes find it easiest to work on.
//
//     filter F
//       left-join C2          steps[0] = A
//         join C1             steps[1] = join C1, B
//           A                 steps[2] = left-join C2, C
//           B                 filter   = F
//         C
#pragma once

#include "algebra/construct.hpp"

namespace rifd2rme {

struct JoinStep {
  Join join;    ///< The first step's is an inner join with no conditions.
  Node source;  ///< One table, perhaps under operators of its own.

  [[nodiscard]] AliasedTable table() const { return first_table_of(source); }
  [[nodiscard]] bool is(Join::Kind kind) const { return join.kind == kind; }
  /// Whether none of its columns is left after it.
  [[nodiscard]] bool only_tests() const { return is(Join::Kind::semi) || is(Join::Kind::anti); }

  /// Whether a row may go on without a match.
  [[nodiscard]] bool is_optional() const {
    return is(Join::Kind::left) || is(Join::Kind::key_test);
  }
  bool operator==(const JoinStep&) const = default;
};

struct JoinChain {
  std::vector<JoinStep> steps;  ///< Empty for `OneRow`.
  Expressions filter;

  static JoinChain of(Node tree);
  [[nodiscard]] Node tree() &&;

  /// Adds a condition that all rows must meet: to the join that completes its columns if that is an
  /// inner one, and else to the filter.
  void require(Expression condition);
  void rename(const Renaming& renaming);
};

/// A construct whose input is a chain for as long as this lives. A step's alias is then its number.
class OpenConstruct {
 public:
  explicit OpenConstruct(Construct& construct);
  OpenConstruct(const OpenConstruct&) = delete;
  OpenConstruct& operator=(const OpenConstruct&) = delete;
  ~OpenConstruct() { construct_->input = std::move(chain).tree(); }

  JoinChain chain;

  std::vector<Statement>& statements() { return construct_->statements; }
  void note(std::string text) { construct_->note(std::move(text)); }
  /// Makes each step's alias its number again, after steps have come or gone.
  void renumber();
  void rename(const Renaming& renaming);
  /// Calls `visit` with each expression of the statements and each condition of the chain.
  void for_each_use(const std::function<void(Expression&)>& visit);
  /// The same, but for the conditions of one step.
  void for_each_use_outside(std::size_t step, const std::function<void(Expression&)>& visit);
  /// Has an inner join keep the rows that have no match, and has the statements reject them.
  void make_optional(std::size_t step);

 private:
  Construct* construct_;
};

}  // namespace rifd2rme
