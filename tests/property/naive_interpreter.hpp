// RIF-PRD's operational semantics (section 4.2) done the slow and plain way: after every atomic
// action, every rule is tried with every value of every variable. It shares no code with the
// engine.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace rifd2rme::test::naive {

/// Values are the integers from 0 up to this.
inline constexpr int values = 3;

struct Term {
  int variable = -1;  ///< Or a constant.
  int constant = 0;
  bool next = false;  ///< Add one, modulo `values`.
};

/// `symbol` is a predicate's letter, or one of `[` (frame), `#`, `=`, `<`, `&`, `|`, `!` and `E`.
struct Formula {
  char symbol = '&';
  std::vector<Term> terms;  ///< For `E`, the variable.
  std::vector<Formula> parts;
};

struct Action {
  /// Assert, Retract, Modify, or retract an `S`lot or an `O`bject.
  char verb = 'A';
  Formula target;
};

struct Rule {
  int priority = 0;
  int variables = 0;
  std::vector<Formula> alternatives;
  std::vector<Action> actions;
};

using Fact = std::pair<char, std::vector<int>>;

struct Run {
  std::vector<std::string> firings;  ///< Each as the rule's number and its variables' values.
  std::set<Fact> facts;
  bool halted = false;
};

Run interpret(const std::vector<Rule>& rules, std::set<Fact> facts, std::size_t max_firings);

}  // namespace rifd2rme::test::naive
