// The triple patterns that go to the database together.
#pragma once

#include "sparql/live/branch_reader.hpp"

namespace rifd2rme::live {

class Stage {
 public:
  /// The rules for a quad, or null if it is not for SQL alone.
  using RuleFinder = std::function<const RuleIndex*(const sparql::QuadPattern&)>;

  /// Takes from `pattern` as many quads as SQL can join. It has at least one for SQL.
  Stage(sparql::BasicPattern& pattern, const RuleFinder& rules, Connection& connection,
        const LiveOptions& options, sparql::Context& context);

  bool match(const sparql::Solution& input, const sparql::Emit& emit);

 private:
  using Clock = sparql::Budget::Clock;

  void choose_quads(sparql::BasicPattern& pattern, const RuleFinder& rules_for);
  void find_repeating_rules(bool in_any_state);
  [[nodiscard]] bool may_repeat(const Branch& branch) const;
  bool ask(const sparql::BasicPattern& pattern, const sparql::Solution& input,
           const sparql::Emit& emit);
  void try_to_read_whole(std::size_t width);

  Connection* connection_;
  const LiveOptions* options_;
  sparql::Context* context_;
  sparql::Claim claim_;
  sparql::BasicPattern pattern_;
  std::vector<Branch> branches_;
  /// For each quad, its rules that may give a triple twice, or one that another gives.
  std::vector<std::set<const IndexedRule*>> repeating_;
  bool has_asked_the_data_ = false;

  bool is_first_call_ = true;
  Clock::duration spent_{};  ///< On look-ups.
  Clock::duration patience_ = std::chrono::milliseconds(2);
  std::optional<sparql::SolutionTable> whole_;
};

}  // namespace rifd2rme::live
