// The optimised plan, run the fast way, gives what the plain plan gives when run by the evaluator.
// It runs on the server that tests/with-servers provides, or else on SQLite.
#include "algebra/planner.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "algebra/execution/refusals.hpp"
#include "database/open.hpp"
#include "extractor/catalog.hpp"
#include "extractor/schema_extractor.hpp"
#include "kb/support/text.hpp"
#include "mapper/export/export.hpp"
#include "mapper/lowering/lower_rules.hpp"
#include "tests/property/generated_mapping.hpp"
#include "tests/property/generated_updates.hpp"
#include "tests/property/trial.hpp"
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

/// Gives what stands after --db.
std::string load(const GeneratedDatabase& generated, Product product, Random& random,
                 Trial& trial) {
  if (product != Product::sqlite) {
    trial.execute(creation_sql(generated, product, random));
    return trial.source();
  }
  trial.history = made_untidy(generated.sql(), random);
  trial.workspace.write("generated.sql", trial.history);
  return trial.workspace.path() / "generated.sql";
}

Graph graph_of(const ScanPlan& plan, Database& database, const RunOptions& options) {
  std::string text;
  Diagnostics warnings;
  const std::uint64_t count =
      export_rdf(plan, database, options, [&](std::string_view block) { text += block; }, warnings);
  Graph graph =
      parse_graph(text, options.format == Format::trig ? RdfSyntax::trig : RdfSyntax::n_quads);
  REQUIRE(graph.size() == count);
  return graph;
}

void count_uses(const ScanPlan& plan, std::map<std::string, std::size_t>& uses) {
  for (const Scan& scan : plan.scans) {
    for (const std::string& note : scan.construct.notes) ++uses[note.substr(0, note.find(':'))];
    for (const rifd2rme::Statement& statement : scan.construct.statements)
      ++uses[statement.may_repeat ? "unproven" : "proven"];
  }
}

void try_seed(Product product, std::uint64_t seed, std::map<std::string, std::size_t>& uses) {
  Random random(seed);
  const GeneratedDatabase generated(random, true);
  Trial trial(product, seed);
  const std::string source = load(generated, product, random, trial);
  const std::string rules = generate_mapping(generated, random, Queries::any);
  INFO("seed ", seed, "\n", trial.history, rules);

  Diagnostics diagnostics;
  const std::unique_ptr<Database> database = open_database(source, {});
  const Schema schema = read_schema(*database);
  const Mapping mapping{.program = compile_text(rules)};
  const Derivation derivation =
      derive(mapping.program, extract_facts(schema), {}, nullptr, diagnostics);
  Views views(*database, schema);
  RulePlan lowered = lower_rules(mapping, derivation, schema, views, {"http://b/"}, diagnostics);
  // A server may have refused a generated key, and may refuse to compare two types.
  ScanPlan plain_plan;
  for (Construct& construct : std::exchange(lowered.constructs, {})) {
    Scan scan = split(construct, database->dialect());
    if (!diagnostics.collect([&] { prepare_scan(scan, *database); })) continue;
    plain_plan.scans.push_back(std::move(scan));
    lowered.constructs.push_back(std::move(construct));
  }
  if (product == Product::sqlite) require_no_errors(diagnostics);
  const Graph plain =
      graph_of(plain_plan, *database, {.skip_errors = true, .prepare_terms = false});

  const SimplifiedPlan simplified{simplify(unfold(lowered, views)).constructs};
  const ScanPlan whole = optimise(simplified, *database, {1000});
  INFO(write_script(whole, database->dialect()));
  REQUIRE(difference(plain, graph_of(whole, *database,
                                     {.format = seed % 2 == 0 ? Format::trig : Format::n_quads,
                                      .skip_errors = true})) == "");
  Graph together;
  for (std::uint64_t index = 0, shards = 2 + (seed % 3); index < shards; ++index) {
    Graph part = graph_of(optimise(simplified, *database, {1000, {index, shards}}), *database,
                          {.skip_errors = true});
    together.merge(part);
    REQUIRE_MESSAGE(part.empty(), "a statement is in two shards");
  }
  REQUIRE(difference(plain, together) == "");
  uses["statements"] += plain.size();
  count_uses(whole, uses);
}

}  // namespace

TEST_CASE("the passes keep the set of statements, and shards divide it") {
  const Product product = provided_product();
  const std::uint64_t seeds = seed_count(product == Product::sqlite ? 600 : 40);
  std::map<std::string, std::size_t> uses;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) try_seed(product, seed, uses);
  // The generator must go on giving every pass something to do.
  for (const std::string name :
       {"unfold-views", "remove-self-joins", "merge-scans", "drop-joins", "use-semi-joins",
        "make-sides-distinct", "push-filters", "proven", "unproven"})
    CHECK_MESSAGE(uses[name] >= seeds / 100, name);
  CHECK(uses["statements"] > 3 * seeds);
}

}  // namespace rifd2rme::test
