// A query has the same answers on the live database as on a store that holds the export. There
// SQL compares no values, so that is a test of all that the dialects take on.
//
// It runs on the server that tests/with-servers provides, or else on SQLite. With RIFD2RME_KEEP,
// each graph, query and answer is left in that folder, for another engine to judge.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "kb/support/text.hpp"
#include "tests/property/generated_sparql.hpp"
#include "tests/property/trial.hpp"
#include "tests/property/typed_database.hpp"

namespace rifd2rme::test {
namespace {

std::vector<std::string_view> answer_lines(const std::string& text, bool is_ordered) {
  std::vector<std::string_view> lines = split(text, "\n");
  if (!is_ordered) std::ranges::sort(lines);
  return lines;
}

void keep(const std::string& name, const std::string& text) {
  if (const char* folder = std::getenv("RIFD2RME_KEEP"))
    std::ofstream(std::filesystem::path(folder) / name) << text;
}

/// Gives the number of queries that had answers.
std::size_t compare_answers(const Trial& trial, const std::string& mapping, const std::string& name,
                            Random& random) {
  constexpr int rounds = 12;
  INFO(name, ", ", mapping, "\n", trial.history);
  static_cast<void>(trial.output("delta --state state --publish changes " + mapping));
  REQUIRE(trial.workspace.shell("rifd2rme sync changes --store store").status == 0);
  const std::string graph = trial.output("run --threads 1 " + mapping);
  if (graph.empty()) return 0;
  keep(name + ".nq", graph);
  keep(name + ".txt", trial.history);
  const bool has_data_errors = trial.call("run " + mapping).status != 0;

  SparqlGenerator queries(graph, random);
  std::size_t answered = 0;
  for (int round = 0; round < rounds; ++round) {
    const auto [query, is_ordered] = queries.next();
    trial.workspace.write("query.rq", query);
    const std::string words = std::string("query -q --file query.rq --format tsv ") +
                              random.pick({"", "", "", "--union-default-graph "});
    const Outcome stored = trial.workspace.shell("rifd2rme " + words + "--store store");
    CHECK_MESSAGE(stored.status == 0, query, "\n", stored.errors);
    const Outcome live = trial.call(
        words + mapping + (has_data_errors ? " --show-sql --on-error skip" : " --show-sql"));
    CHECK_MESSAGE(answer_lines(live.output, is_ordered) == answer_lines(stored.output, is_ordered),
                  words, query, "\n", live.errors, "live:\n", live.output, "stored:\n",
                  stored.output);
    if (split(live.output, "\n").size() > 2) ++answered;
    if (words.find("--union") != std::string::npos) continue;
    keep(fmt::format("{}-{}.rq", name, round), query);
    keep(fmt::format("{}-{}.tsv", name, round), live.output);
  }
  return answered;
}

TEST_CASE("unfolding gives the answers of the exported graph") {
  const std::uint64_t seeds = seed_count(provided_product() == Product::sqlite ? 12 : 4);
  std::size_t answered = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    const GeneratedDatabase database(random, true);
    Trial trial(provided_product(), seed);
    const std::string mapping = trial.set_up(database, random);
    answered += compare_answers(trial, mapping, fmt::format("rules{}", seed), random);
  }
  CHECK(answered >= 3 * seeds);
}

TEST_CASE("SQL computes with values as SPARQL does") {
  constexpr std::uint64_t other_databases = 1'000'000;
  const std::uint64_t seeds = seed_count(provided_product() == Product::sqlite ? 12 : 6);
  std::size_t answered = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    Trial trial(provided_product(), other_databases + seed);
    trial.execute(typed_tables(provided_product(), random, seed % 2 == 1));
    const std::string mapping = typed_mapping(random);
    trial.workspace.write("typed.ttl", mapping);
    trial.history += mapping;
    answered += compare_answers(trial, "typed.ttl", fmt::format("typed{}", seed), random);
  }
  CHECK(answered >= 3 * seeds);
}

}  // namespace
}  // namespace rifd2rme::test
