// The optimised plan, run the fast way, gives what the plain plan gives when run by the evaluator.
#include "mapper/planner/planner.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "database/open.hpp"
#include "extractor/catalog.hpp"
#include "extractor/schema_extractor.hpp"
#include "kb/support/text.hpp"
#include "mapper/executor/executor.hpp"
#include "mapper/planner/passes.hpp"
#include "tests/property/generated_mapping.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/rules.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

/// Gives SQLite's columns the collations and mixed values that trip up a careless proof.
std::string made_untidy(std::string sql, Random& random) {
  if (random.chance(25))
    sql = replace_all(sql, "VARCHAR(20)", random.pick({"TEXT COLLATE NOCASE", "", "DATETIME"}));
  if (random.chance(25)) sql = replace_all(sql, "INTEGER", random.pick({"INT", "", "BOOLEAN"}));
  if (random.chance(40))
    sql =
        replace_all(sql, "'b'", random.pick({"1", "x'12'", "1.5", "'2020-01-01 10:00'", "'true'"}));
  if (random.chance(40))
    sql = replace_all(sql, "'1-'", random.pick({"'2020-01-01T10:00:00'", "'12'", "'a '"}));
  return replace_all(sql, "INSERT INTO", "INSERT OR IGNORE INTO");
}

}  // namespace

TEST_CASE("the planner's passes keep the set of statements, and shards divide it") {
  std::map<std::string, std::size_t> uses;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const GeneratedDatabase generated(random, true);
    const std::string sql = made_untidy(generated.sql(), random);
    const std::string rules = generate_mapping(generated, random);
    INFO("seed ", seed, "\n", sql, rules);

    const Workspace workspace;
    workspace.write("generated.sql", sql);
    Diagnostics diagnostics;
    const std::unique_ptr<Database> database =
        open_database(workspace.path() / "generated.sql", {});
    const Schema schema = read_schema(*database);
    const Derivation derivation =
        derive(compile_text(rules), extract_facts(schema), {}, nullptr, diagnostics);
    Plan plan = make_plan(derivation.rules, schema, *database, {"http://b/"}, diagnostics);
    require_no_errors(diagnostics);

    const auto run = [&](const RunOptions& options) {
      std::string text;
      const std::uint64_t count = execute(
          plan, *database, options, [&](std::string_view block) { text += block; }, diagnostics);
      Graph graph =
          parse_graph(text, options.format == Format::trig ? RdfSyntax::trig : RdfSyntax::n_quads);
      REQUIRE(graph.size() == count);
      return graph;
    };
    const Graph plain = run({.skip_errors = true, .prepare_terms = false});
    optimise(plan, *database, 1000);
    REQUIRE(difference(plain, run({.format = seed % 2 == 0 ? Format::trig : Format::n_quads,
                                   .skip_errors = true})) == "");

    Graph together;
    const std::uint64_t shards = 2 + (seed % 3);
    const std::vector<Scan> whole = plan.scans;
    for (std::uint64_t index = 0; index < shards; ++index) {
      take_shard(plan, {index, shards});
      Graph part = run({.skip_errors = true});
      together.merge(part);
      REQUIRE_MESSAGE(part.empty(), "a statement is in two shards");
      plan.scans = whole;
    }
    REQUIRE(difference(plain, together) == "");

    uses["statements"] += plain.size();
    for (const Scan& scan : plan.scans) {
      for (const std::string& note : scan.notes) ++uses[note.substr(0, note.find(':'))];
      for (const rifd2rme::Statement& statement : scan.statements)
        ++uses[statement.may_repeat ? "unproven" : "proven"];
    }
  }
  // The generator must go on giving every pass something to do.
  for (const char* name : {"merge-scans", "drop-joins", "push-filters", "proven", "unproven"})
    CHECK_MESSAGE(uses[name] > 30, name);
  CHECK(uses["statements"] > 2000);
}

}  // namespace rifd2rme::test
