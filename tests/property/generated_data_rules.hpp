// Generates stratified rules over the data, and evaluates them in the plainest way.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "tests/support/random.hpp"

namespace rifd2rme::test {

/// A predicate of `t:`, a class if it has one term, or one of the user's own if it starts with
/// `own`. A term is a variable, or is written as N-Triples has it.
struct GeneratedAtom {
  std::string predicate;
  std::vector<std::string> terms;

  auto operator<=>(const GeneratedAtom&) const = default;
};

struct GeneratedBody {
  std::vector<GeneratedAtom> atoms;
  std::vector<GeneratedAtom> tests;  ///< `differ`, `equal` or `less`.
  std::vector<GeneratedBody> negations;
};

struct GeneratedDataRule {
  GeneratedAtom head;
  GeneratedBody body;
  /// `count`, `sum`, `min`, `max` or `next`, of the head's last term.
  std::string function;
  std::vector<std::string> hidden;  ///< The variables that stand in an Exists.
};

/// Each stratum's rules negate and aggregate only what earlier ones conclude.
using GeneratedStrata = std::vector<std::vector<GeneratedDataRule>>;

/// Without `is_rich`, most rules can unfold.
GeneratedStrata generate_data_rules(Random& random, bool is_rich);
/// As RIF's presentation syntax. With `as_frames`, it is for --infer.
std::string write_data_rules(const GeneratedStrata& strata, bool as_frames);

/// The lines of N-Triples, and those that follow from them.
std::set<std::string> naive_closure(const GeneratedStrata& strata, std::set<std::string> lines);

}  // namespace rifd2rme::test
