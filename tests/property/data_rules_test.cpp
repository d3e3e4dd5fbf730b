// Rules over the data give what a naive evaluator makes of the exported graph: in a run, in shards,
// in live queries, in changesets and in explanations.
// It runs on the server that tests/with-servers provides, or else on SQLite.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"
#include "tests/property/generated_data_rules.hpp"
#include "tests/property/trial.hpp"

namespace rifd2rme::test {
namespace {

constexpr std::string_view node_tables = R"(
CREATE TABLE node (id INTEGER PRIMARY KEY, parent INTEGER, kind VARCHAR(9), weight INTEGER, price DECIMAL(5,2));
CREATE TABLE link (a INTEGER, b INTEGER, label VARCHAR(9));
)";

/// It has a join, a filter, a table with no key, and perhaps a class that comes from a cell.
std::string node_mapping(Random& random) {
  return fmt::format(R"(
@prefix rr: <http://www.w3.org/ns/r2rml#> .
<#Node> rr:logicalTable [ rr:tableName "node" ] ; rr:subjectMap [ rr:template "urn:n:{{id}}" ; rr:class <t:Node> ] ;
  rr:predicateObjectMap [ rr:predicate <t:parent> ; rr:objectMap [ rr:template "urn:n:{{parent}}" ] ] ,
    [ rr:predicate <t:boss> ; rr:objectMap [ rr:parentTriplesMap <#Node> ; rr:joinCondition [ rr:child "parent" ; rr:parent "id" ] ] ] ,
    [ rr:predicate <t:ofKind> ; rr:objectMap [ rr:template "urn:{}:{{kind}}" ] ] ,
    [ rr:predicate <t:kind> ; rr:objectMap [ rr:column "kind" ] ] ,
    [ rr:predicate <t:weight> ; rr:objectMap [ rr:column "weight" ] ] ,
    {}
    [ rr:predicate <t:price> ; rr:objectMap [ rr:column "price" ] ] .
<#Heavy> rr:logicalTable [ rr:sqlQuery "SELECT id FROM node WHERE weight > 1" ] ;
  rr:subjectMap [ rr:template "urn:n:{{id}}" ; rr:class <t:Heavy> ] .
<#Link> rr:logicalTable [ rr:tableName "link" ] ; rr:subjectMap [ rr:template "urn:n:{{a}}" ] ;
  rr:predicateObjectMap [ rr:predicate <t:link> ; rr:objectMap [ rr:template "urn:n:{{b}}" ] ] ,
    [ rr:predicate <t:label> ; rr:objectMap [ rr:column "label" ] ] .
)",
                     random.pick({"k", "k", "n"}),
                     random.chance(25)
                         ? R"([ rr:predicate <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> ;
                                              rr:objectMap [ rr:template "t:H{kind}" ] ] ,)"
                         : "");
}

std::string random_writes(Random& random, std::size_t percent) {
  const auto number = [&](std::size_t least, std::size_t most) {
    return random.chance(15) ? "NULL" : std::to_string(random.between(least, most));
  };
  const auto text = [&] { return random.pick({"'a'", "'A'", "'a '", "'2'", "'eavy'", "NULL"}); };
  std::string sql;
  for (int id = 1; id <= 6; ++id) {
    if (random.chance(percent)) sql += fmt::format("DELETE FROM link WHERE a = {};\n", id);
    for (int link = 0; link < 2 && random.chance(percent); ++link)
      sql += fmt::format("INSERT INTO link VALUES ({}, {}, {});\n", number(1, 7), number(1, 7),
                         text());
    if (!random.chance(percent)) continue;
    sql += fmt::format("DELETE FROM node WHERE id = {};\n", id);
    if (random.chance(90))
      sql += fmt::format("INSERT INTO node VALUES ({}, {}, {}, {}, {});\n", id, number(1, 7),
                         text(), number(0, 3), number(0, 3));
  }
  return sql;
}

/// Asks for the triples that join those of one predicate, which the rules may have concluded.
void check_live_queries(const Trial& trial, const std::string& mapping, const LineSet& expected,
                        Random& random) {
  const auto ask = [&](const std::string& query) {
    return line_set(
        trial.output(fmt::format("query {} --format nt --sparql '{}'", mapping, query)));
  };
  REQUIRE(ask("CONSTRUCT WHERE { ?s ?p ?o }") == expected);
  const std::string predicate =
      random.pick({"<t:p1>", "<t:p2>", "<t:p3>", "<t:link>", "<t:parent>"});
  LineSet joined;
  for (const std::string& line : expected) {
    const std::vector<std::string_view> words = split(line, " ");
    if (words[1] == predicate &&
        expected.contains(fmt::format(
            "{} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <t:Heavy> .", words[0])))
      joined.insert(line);
  }
  REQUIRE(ask(fmt::format("CONSTRUCT {{ ?s {0} ?o }} WHERE {{ ?s a <t:Heavy> ; {0} ?o }}",
                          predicate)) == joined);
  REQUIRE(trial.output(
              fmt::format("query {} --format csv --sparql 'SELECT (COUNT(*) AS ?n) {{ ?s ?p ?o }}'",
                          mapping)) == fmt::format("n\r\n{}\r\n", expected.size()));
}

struct RuleTally {
  std::size_t derived = 0;
  std::size_t tracked = 0;
  std::size_t in_memory = 0;
};

void try_data_rules(Product product, std::uint64_t seed, RuleTally& tally) {
  Random random(seed);
  Trial trial(product, seed);
  const GeneratedStrata strata = generate_data_rules(random, seed % 2 == 0);
  const bool as_frames = random.chance(30);
  const std::string rules = write_data_rules(strata, as_frames);
  const std::string mapping = as_frames ? "nodes.ttl --infer rules.rifps" : "nodes.ttl rules.rifps";
  const std::string r2rml = node_mapping(random);
  trial.workspace.write("rules.rifps", rules);
  trial.workspace.write("nodes.ttl", r2rml);
  trial.execute(std::string(node_tables) + random_writes(random, 95));
  INFO("seed ", seed, "\n", r2rml, rules, trial.history);

  const Outcome tracking = trial.call("track " + mapping);
  const bool is_tracked = tracking.status == 0;
  REQUIRE_MESSAGE((is_tracked || tracking.errors.find("it does not unfold") != std::string::npos),
                  tracking.errors);
  ++(is_tracked ? tally.tracked : tally.in_memory);
  LineSet compared;
  LineSet logged;
  for (int round = 0; round < 2; ++round) {
    if (round != 0) trial.execute(random_writes(random, 35));
    const LineSet mapped = line_set(trial.output("run nodes.ttl"));
    const LineSet expected = naive_closure(strata, mapped);
    REQUIRE(line_set(trial.output("run " + mapping)) == expected);
    apply_patch(compared, trial.output("delta --state state " + mapping), true);
    REQUIRE(compared == expected);
    if (is_tracked)
      apply_patch(logged,
                  trial.output(fmt::format("changes {}{}", mapping, round == 0 ? " --all" : "")),
                  true);
    REQUIRE((!is_tracked || logged == expected));
    if (round == 0) continue;
    check_live_queries(trial, mapping, expected, random);
    REQUIRE(line_set(trial.output("run --shard 0/2 " + mapping) +
                     trial.output("run --shard 1/2 " + mapping)) == expected);
    std::vector<std::string> derived;
    std::ranges::set_difference(expected, mapped, std::back_inserter(derived));
    tally.derived += derived.size();
    if (derived.empty()) continue;
    const Outcome proof = trial.call(
        fmt::format("explain {} --triple {}", mapping, shell_word(random.pick(derived))));
    REQUIRE_MESSAGE(proof.status == 0, (proof.output + proof.errors));
  }
}

}  // namespace

TEST_CASE("rules over the data give what a naive evaluator does") {
  const Product product = provided_product();
  const std::uint64_t seeds = seed_count(product == Product::sqlite ? 30 : 8);
  RuleTally tally;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) try_data_rules(product, seed, tally);
  MESSAGE(tally.derived, " triples; ", tally.tracked, " rule sets unfold, and ", tally.in_memory,
          " do not");
  CHECK(tally.derived > 5 * seeds);
  CHECK(tally.tracked > 0);
  CHECK(tally.in_memory > 0);
}

}  // namespace rifd2rme::test
