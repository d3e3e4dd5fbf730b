// Each pass, tree in and tree out.
#include "algebra/passes/passes.hpp"

#include <doctest/doctest.h>

#include <regex>

#include "algebra/printing.hpp"
#include "algebra/properties.hpp"
#include "database/mariadb/dialect.hpp"
#include "database/open.hpp"
#include "extractor/catalog.hpp"
#include "extractor/schema_extractor.hpp"
#include "kb/support/text.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/lowering/lower_rules.hpp"
#include "tests/support/rules.hpp"

namespace rifd2rme::test {
namespace {

constexpr const char* walks_sql = R"(
CREATE TABLE trail (id INTEGER PRIMARY KEY, name TEXT, region TEXT);
CREATE TABLE point (trail INTEGER REFERENCES trail, step INTEGER, kind TEXT, PRIMARY KEY (trail, step));
CREATE TABLE sign (kind TEXT, text TEXT);
CREATE VIEW named AS SELECT id AS n, upper(name) AS title FROM trail WHERE region = 'north';
INSERT INTO trail VALUES (1, 'Ridge', 'north'), (2, 'Shore', 'north');
INSERT INTO point VALUES (1, 1, 'gate'), (1, 2, 'gate'), (2, 1, 'stile');
INSERT INTO sign VALUES ('gate', 'Shut it'), ('gate', 'Dogs on leads');
)";

/// Rules on that database, as they are lowered. In them, `f[...]` stands for `External(f(...))`.
struct Lowered {
  explicit Lowered(const std::vector<std::string>& rules)
      : database(open_database("walks.sql",
                               {.script = std::make_shared<SourceFile>("walks.sql", walks_sql)})),
        schema(read_schema(*database)),
        views(*database, schema),
        mapping{.program = compile_text(document_of(rules))},
        derivation(derive(mapping.program, extract_facts(schema), {}, nullptr, diagnostics)),
        constructs(
            lower_rules(mapping, derivation, schema, views, {"urn:b:"}, diagnostics).constructs) {
    require_no_errors(diagnostics);
    // The reasoner fires the last rule first.
    std::ranges::sort(constructs, {}, [](const Construct& construct) {
      return construct.statements[0].origin->position.offset;
    });
  }

  /// Has the passes that come before the one under test.
  Lowered& unfolded() {
    std::set<const Table*> seen;
    for (Construct& construct : std::exchange(constructs, {})) {
      require_joins(construct);
      std::ranges::move(unfold_views(std::move(construct), views, seen),
                        std::back_inserter(constructs));
    }
    return *this;
  }

  [[nodiscard]] std::string text() const {
    std::string all = "\n";
    for (const Construct& construct : constructs) all += write_construct(construct);
    return all;
  }

  [[nodiscard]] std::vector<bool> repetitions() const {
    std::vector<bool> found;
    found.reserve(constructs.size());
    for (const Construct& construct : constructs)
      found.push_back(construct.statements[0].may_repeat);
    return found;
  }

  static std::string document_of(const std::vector<std::string>& rules) {
    std::string text;
    for (const std::string& rule : rules)
      text += std::regex_replace(rule, std::regex(R"((\w+:[\w-]+)\[)"), "External($1(") + '\n';
    return document_with(replace_all(text, "]", "))"));
  }

  Diagnostics diagnostics;
  std::unique_ptr<Database> database;
  Schema schema;
  Views views;
  Mapping mapping;
  Derivation derivation;
  Constructs constructs;
};

/// `<urn:s:SUBJECT> <urn:p> OBJECT`, where SUBJECT is a template for `row`.
std::string rule(std::string_view subject, std::string_view row, std::string_view object,
                 std::string_view condition = "", std::string_view predicate = "urn:p") {
  const std::string action =
      fmt::format(R"(Do(Execute(ex:triple(rm:template["urn:s:{}" {}] <{}> {}))))", subject, row,
                  predicate, object);
  return condition.empty() ? action : fmt::format("If {} Then {}", condition, action);
}

constexpr const char* trail_of_point = R"(rm:follow["point" "trail"])";

}  // namespace

TEST_CASE("require-joins makes only the joins inner that a rule needs") {
  Lowered plan({rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "name"])", trail_of_point)),
                rule("{step}", R"("point")",
                     fmt::format(R"(rm:coalesce[ex:data[{} "name"] "none"])", trail_of_point))});
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> t1.name
  left-join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
construct
| <urn:s:{t0.step}> <urn:p> coalesce(t1.name "none")
  left-join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
)tree");
  for (Construct& construct : plan.constructs) require_joins(construct);
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> t1.name
  join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
construct
| <urn:s:{t0.step}> <urn:p> coalesce(t1.name "none")
  left-join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
)tree");
}

TEST_CASE("unfold-views reads tables in place of a view, a union and a nested query") {
  Lowered plan(
      {rule("{n}", R"("named")", R"(ex:data["named" "title"])"),
       rule(
           "{k}",
           R"x(rm:query["SELECT kind AS k FROM sign UNION ALL SELECT p.kind FROM point p JOIN trail t ON t.id = p.trail"])x",
           "1"),
       rule("{step}", R"x(rm:query["SELECT * FROM (SELECT step FROM point WHERE trail = 1) p"])x",
            "1"),
       rule("{kind}", R"(rm:query["SELECT kind FROM sign GROUP BY kind"])", "1")});
  CHECK(plan.unfolded().text() == R"tree(
construct
| <urn:s:{t0.id}> <urn:p> sql(upper(t0.name))
  filter sql(t0.region = 'north')
    t0: table "trail"
construct
| <urn:s:{t0.kind}> <urn:p> 1
  t0: table "sign"
construct
| <urn:s:{t0.kind}> <urn:p> 1
  join t1.id = t0.trail
    t0: table "point"
    t1: table "trail"
construct
| <urn:s:{t0.step}> <urn:p> 1
  filter sql(t0.trail = 1)
    t0: table "point"
construct
| <urn:s:{t0.kind}> <urn:p> 1
  t0: the query "SELECT kind FROM sign GROUP BY kind", opaque: it has "GROUP"
)tree");
}

TEST_CASE("remove-self-joins needs a key, or a side that gives only what it is joined on") {
  const char* same_trail = R"(rm:join["point" "trail" "point" "trail"])";
  Lowered plan(
      {rule("{trail}", R"("point")", fmt::format(R"(ex:data[{} "step"])", same_trail)),
       rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "kind"])", same_trail)),
       rule("{name}", R"("trail")", R"(ex:data[rm:join["trail" "id" "trail" "id"] "region"])")});
  for (Construct& construct : plan.unfolded().constructs) remove_self_joins(construct);
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.trail}> <urn:p> t0.step if hasValue(t0.trail)
  t0: table "point"
construct
| <urn:s:{t0.step}> <urn:p> t1.kind
  join t0.trail = t1.trail
    t0: table "point"
    t1: table "point"
construct
| <urn:s:{t0.name}> <urn:p> t0.region if hasValue(t0.id)
  t0: table "trail"
)tree");
}

TEST_CASE("settle-filters drops tests that always hold, and rules that never do") {
  Lowered plan(
      {rule("{name}", R"("trail")", "1",
            R"(And(rm:hasValue[ex:data["trail" "name"]] rm:hasValue[ex:data["trail" "region"]]))"),
       rule("{name}", R"("trail")", "2", R"(rm:template["urn:x:{id}" "trail"] = <urn:y:1>)")});
  settle_filters(plan.constructs);
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.name}> <urn:p> 1 if and(hasValue(t0.region))
  t0: table "trail"
)tree");
}

TEST_CASE("use-semi-joins reads the joined column from the earlier side") {
  const char* sign = R"(rm:join["point" "kind" "sign" "kind"])";
  Lowered plan({rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "kind"])", sign)),
                rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "text"])", sign))});
  for (Construct& construct : plan.unfolded().constructs)
    use_semi_joins(construct, plan.database->dialect());
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> t0.kind
  semi-join t0.kind = t1.kind
    t0: table "point"
    t1: table "sign"
construct
| <urn:s:{t0.step}> <urn:p> t1.text
  join t0.kind = t1.kind
    t0: table "point"
    t1: table "sign"
)tree");
}

TEST_CASE("make-sides-distinct leaves alone a side that gives a key") {
  const std::string text = R"(ex:data[rm:join["point" "kind" "sign" "kind"] "text"])";
  Lowered plan({rule("{trail}", R"("point")", text), rule("{trail}/{step}", R"("point")", text)});
  for (Construct& construct : plan.unfolded().constructs)
    make_sides_distinct(construct, plan.database->dialect());
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.trail}> <urn:p> t1.text
  join t0.kind = t1.kind
    distinct t0.trail, t0.kind
      t0: table "point"
    distinct t1.text, t1.kind
      t1: table "sign"
construct
| <urn:s:{t0.trail}/{t0.step}> <urn:p> t1.text
  join t0.kind = t1.kind
    t0: table "point"
    distinct t1.text, t1.kind
      t1: table "sign"
)tree");
}

TEST_CASE(
    "merge-scans shares a table among to-one joins and filters, but not with a guarded CAST") {
  const char* cast =
      R"x(rm:query["SELECT step, CAST(kind AS INTEGER) AS n FROM point WHERE kind < 'a'"])x";
  Lowered plan({rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "name"])", trail_of_point)),
                rule("{step}", R"(rm:query["SELECT step FROM point WHERE kind = 'gate'"])", "1"),
                rule("{step}", cast, fmt::format(R"(ex:data[{} "n"])", cast))});
  merge_scans(plan.unfolded().constructs);
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> 1 if sql(t0.kind = 'gate')
| <urn:s:{t0.step}> <urn:p> t1.name
  left-join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
construct
| <urn:s:{t0.step}> <urn:p> sql(CAST(t0.kind AS INTEGER))
  filter sql(t0.kind < 'a')
    t0: table "point"
)tree");
}

TEST_CASE("hash-joins sets apart a computed side, and on MariaDB hashes long text") {
  const char* left = R"x(rm:query["SELECT step, upper(kind) AS k FROM point"])x";
  const std::string computed = rule(
      "{step}", left,
      fmt::format(
          R"x(ex:data[rm:join[{} "k" rm:query["SELECT upper(kind) AS k, text FROM sign"] "k"] "text"])x",
          left));
  Lowered plan({computed});
  hash_joins(plan.unfolded().constructs[0], plan.database->dialect());
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> t1.text
  join (upper(t0.kind)) = (upper(t1.kind))
    t0: table "point"
    materialise t1.text, sql(upper(t1.kind))
      t1: table "sign"
)tree");

  const Table table{.name = "t",
                    .columns = {{.name = "c",
                                 .type = "TEXT",
                                 .kind = SqlKind::character,
                                 .collation = "utf8mb4_general_ci"}}};
  const PathStep step{&table, SqlEquality::Link::equal, {0, &table}, {0}, {0}};
  Construct construct{JoinChain{{{{}, rows_of(table, 0)}, step.as_left_join(1)}}.tree()};
  hash_joins(construct, MariadbDialect(false));
  CHECK('\n' + write_tree(construct.input) == R"tree(
left-join t0.c = t1.c, CRC32(TRIM(TRAILING WEIGHT_STRING(CONCAT(LEFT(t0.c, 0), ' ') LEVEL 1) FROM WEIGHT_STRING(t0.c LEVEL 1))) = CRC32(TRIM(TRAILING WEIGHT_STRING(CONCAT(LEFT(t1.c, 0), ' ') LEVEL 1) FROM WEIGHT_STRING(t1.c LEVEL 1)))
  t0: table "t"
  materialise t1.c, sql(CRC32(TRIM(TRAILING WEIGHT_STRING(CONCAT(LEFT(t1.c, 0), ' ') LEVEL 1) FROM WEIGHT_STRING(t1.c LEVEL 1))))
    t1: table "t"
)tree");
}

TEST_CASE("push-filters puts into SQL what every statement asks, as far as SQL can decide it") {
  Lowered plan(
      {rule(
           "{step}", R"("point")", "1",
           R"(And(pred:numeric-less-than[ex:data["point" "step"] 2] pred:matches[ex:data["point" "kind"] "g"]))"),
       rule("{step}", R"("point")", "2", R"(ex:data["point" "kind"] = "stile")")});
  merge_scans(plan.constructs);
  push_filters(plan.constructs[0], plan.database->dialect());
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> 1 if and(pred:numeric-less-than(t0.step 2) pred:matches(t0.kind "g"))
| <urn:s:{t0.step}> <urn:p> 2 if equal(t0.kind "stile")
  filter or(pred:numeric-less-than(t0.step 2) equal(t0.kind "stile"))
    t0: table "point"
)tree");
}

TEST_CASE("drop-joins tests a key in memory if nothing else is read") {
  Lowered plan(
      {rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "id"])", trail_of_point)),
       rule("{step}", R"("point")", fmt::format(R"(ex:data[{} "name"])", trail_of_point))});
  DataFacts facts(*plan.database, DataFacts::Effort::all);
  drop_joins(plan.unfolded().constructs, facts, 1000);
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.step}> <urn:p> t1.id
  key-test t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
construct
| <urn:s:{t0.step}> <urn:p> t1.name
  join t0.trail -> t1.id
    t0: table "point"
    t1: table "trail"
)tree");
}

TEST_CASE("prove-distinct proves more with each kind of fact") {
  Lowered plan(
      {rule("{id}", R"("trail")", "1", "", "urn:by-key"),
       rule("{trail}/{step}", R"("point")", fmt::format(R"(ex:data[{} "name"])", trail_of_point),
            "", "urn:through-a-join"),
       rule("{trail}-{step}", R"("point")", "1", "", "urn:by-digits"),
       rule("{text}", R"("sign")", "1", "", "urn:by-the-rows"),
       rule("{kind}", R"("sign")", "1", "", "urn:repeats"),
       rule("{id}", R"("trail")", "1", "", "urn:overlaps"),
       rule("{name}", R"("trail")", "1", "", "urn:overlaps")});
  const auto repetitions_with = [&](DataFacts::Effort effort) {
    DataFacts facts(*plan.database, effort, plan.constructs, 1000);
    prove_distinct(plan.constructs, facts);
    return plan.repetitions();
  };
  plan.unfolded();
  CHECK(repetitions_with(DataFacts::Effort::any_state) ==
        std::vector{false, true, true, true, true, true, true});
  CHECK(repetitions_with(DataFacts::Effort::ranges) ==
        std::vector{false, false, false, true, true, true, true});
  CHECK(repetitions_with(DataFacts::Effort::all) ==
        std::vector{false, false, false, false, true, true, true});
}

TEST_CASE("take-shard shares by key range only what comes once") {
  Lowered plan(
      {rule("{id}", R"("trail")", "1", "", "urn:once"), rule("{region}", R"("trail")", "1")});
  DataFacts facts(*plan.database, DataFacts::Effort::all);
  merge_scans(plan.constructs);
  prove_distinct(plan.constructs, facts);
  take_shard(plan.constructs, {0, 2});
  CHECK(plan.text() == R"tree(
construct
| <urn:s:{t0.id}> <urn:once> 1 [once]
  t0: table "trail"
construct
| <urn:s:{t0.region}> <urn:p> 1
  t0: table "trail"
)tree");
  CHECK(plan.constructs.at(0).sharing == Construct::Sharing::by_key_range);
  CHECK(plan.constructs.at(1).sharing == Construct::Sharing::by_hash);
}

}  // namespace rifd2rme::test
