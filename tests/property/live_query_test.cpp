// A query has the same answers on the live database as on a store that holds the export.
// It runs on the server that tests/with-servers provides, or else on SQLite.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <map>
#include <set>

#include "kb/rdf/statement_text.hpp"
#include "kb/support/text.hpp"
#include "tests/property/trial.hpp"

namespace rifd2rme::test {
namespace {

/// Makes queries out of statements that are there, so that most have answers.
class QueryGenerator {
 public:
  QueryGenerator(const std::string& graph, Random& random) : random_(&random) {
    for_each_line(graph, [&](std::string_view line) {
      statements_.push_back(split_statement(line).value());
    });
  }

  std::string next() {
    names_.clear();
    last_ = random_->pick(statements_);
    std::string pattern = triples();
    for (std::size_t more = random_->below(3); more > 0; --more) pattern += continuation();
    const std::string one = variable();
    switch (random_->below(7)) {
      case 0: return fmt::format("SELECT (COUNT(*) AS ?n) {{ {} }}", pattern);
      case 1:
        return fmt::format("SELECT {0} (COUNT({1}) AS ?n) {{ {2} }} GROUP BY {0}", one, variable(),
                           pattern);
      case 3:
        return fmt::format("SELECT (SUM({}) AS ?sum) (COUNT(*) AS ?n) {{ {} }}", slot(last_[2], 0),
                           pattern);
      case 2: return fmt::format("SELECT {} {{ {} }}", one, pattern);
      default: return fmt::format("SELECT * {{ {} }}", pattern);
    }
  }

 private:
  std::string variable() { return fmt::format("?v{}", random_->below(names_.size() + 1)); }

  std::string slot(std::string_view term, std::size_t chance_of_constant) {
    if (!term.starts_with('_') && random_->chance(chance_of_constant)) return std::string(term);
    return fmt::format("?v{}", names_.try_emplace(term, names_.size()).first->second);
  }

  std::string triple() {
    std::vector<TermTexts> near;
    for (const TermTexts& other : statements_) {
      if (other[0] == last_[0] || other[0] == last_[2] || other[2] == last_[0] ||
          other[2] == last_[2])
        near.push_back(other);
    }
    last_ = random_->pick(near);
    std::string text = slot(last_[0], 15);
    text.append(" ").append(slot(last_[1], 88));
    text.append(" ").append(slot(last_[2], 20));
    return last_[3].empty() ? text + " . "
                            : fmt::format("GRAPH {} {{ {} }} ", slot(last_[3], 50), text);
  }

  std::string triples() {
    std::string text;
    for (std::size_t count = random_->between(1, 3); count > 0; --count) text += triple();
    return text;
  }

  std::string continuation() {
    const std::string one = variable();
    switch (random_->below(8)) {
      case 0: return fmt::format("MINUS {{ {} }} ", triple());
      case 1: return fmt::format("FILTER NOT EXISTS {{ {} }} ", triple());
      case 2:
        return fmt::format("FILTER ({} {} {}) ", one, random_->pick({"=", "<", ">="}),
                           random_->below(4));
      case 3:
        return last_[2].starts_with('_')
                   ? ""
                   : fmt::format("FILTER ({} = {}) ", slot(last_[2], 0), last_[2]);
      case 4:
        return fmt::format("{} {}{} ?end . ", slot(last_[0], 30), last_[1],
                           random_->pick({"*", "+"}));
      default: return fmt::format("OPTIONAL {{ {} }} ", triples());
    }
  }

  Random* random_;
  std::vector<TermTexts> statements_;
  TermTexts last_;
  std::map<std::string_view, std::size_t> names_;
};

std::multiset<std::string> answer_lines(const std::string& text) {
  const std::vector<std::string_view> lines = split(text, "\n");
  return {lines.begin(), lines.end()};
}

/// Gives the number of queries that had answers.
std::size_t compare_answers(Product product, std::uint64_t seed) {
  Random random(seed);
  const GeneratedDatabase database(random, true);
  Trial trial(product, seed);
  const std::string mapping = trial.set_up(database, random);
  INFO("seed ", seed, ", ", mapping, "\n", trial.history);
  static_cast<void>(trial.output("delta --state state --publish changes " + mapping));
  REQUIRE(trial.workspace.shell("rifd2rme sync changes --store store").status == 0);
  const std::string graph = trial.output("run --threads 1 " + mapping);
  if (graph.empty()) return 0;
  QueryGenerator queries(graph, random);
  std::size_t answered = 0;
  for (int round = 0; round < 10; ++round) {
    const std::string query = queries.next();
    trial.workspace.write("query.rq", query);
    const Outcome stored =
        trial.workspace.shell("rifd2rme query --store store --file query.rq --format tsv");
    REQUIRE_MESSAGE(stored.status == 0, query, "\n", stored.errors);
    const std::string live = trial.output("query --file query.rq --format tsv " + mapping);
    REQUIRE_MESSAGE(answer_lines(live) == answer_lines(stored.output), query, "\nlive:\n", live,
                    "stored:\n", stored.output);
    if (split(live, "\n").size() > 2) ++answered;
  }
  return answered;
}

}  // namespace

TEST_CASE("unfolding gives the answers of the exported graph") {
  const std::uint64_t seeds = seed_count(provided_product() == Product::sqlite ? 20 : 8);
  std::size_t answered = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed)
    answered += compare_answers(provided_product(), seed);
  CHECK(answered >= 4 * seeds);
}

}  // namespace rifd2rme::test
