// The old graph, less the removals, plus the additions, is a fresh run, and no change is needless.
// It runs on the server that tests/with-servers provides, or else on SQLite.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "database/sql/name.hpp"
#include "kb/support/text.hpp"
#include "tests/property/trial.hpp"

namespace rifd2rme::test {
namespace {

/// Gives the number of rounds in which the graph changed.
std::size_t try_seed(Product product, std::uint64_t seed) {
  Random random(seed);
  const GeneratedDatabase database(random, true);
  Trial trial(product, seed);
  std::string mapping = trial.set_up(database, random);
  INFO("seed ", seed, "\n", trial.history);
  const Outcome tracked = trial.call("track " + mapping);
  for (const char* limit : {"cascades can reach it in too many ways", "a row that may be missing",
                            "meets a column with a collation"}) {
    if (tracked.errors.find(limit) != std::string::npos) return 0;
  }
  REQUIRE_MESSAGE(tracked.status == 0, tracked.errors);
  mapping += random.pick({"", "", " --skolem", " --graph-per-pivot"});
  std::size_t changing_rounds = 0;
  LineSet compared;
  LineSet logged;
  for (int round = 0; round < 4; ++round) {
    const bool whole_states = round != 0 && random.chance(25);
    if (round != 0 || random.chance(50)) trial.execute(update_sql(database, product, random));
    const LineSet fresh = line_set(trial.output("run " + mapping));
    const std::size_t count =
        apply_patch(compared, trial.output("delta --state state " + mapping), true);
    REQUIRE(compared == fresh);
    apply_patch(logged,
                trial.output(fmt::format("changes {}{}{}", mapping, round == 0 ? " --all" : "",
                                         whole_states ? " --whole-states" : "")),
                !whole_states);
    REQUIRE(logged == fresh);
    if (round != 0 && count != 0) ++changing_rounds;
  }
  // Comparison also follows other rules and another schema.
  REQUIRE(trial.call("untrack").status == 0);
  trial.execute(fmt::format("ALTER TABLE {} ADD extra INTEGER DEFAULT 7;",
                            enclose(database.tables.front().name, '"')));
  mapping = random.pick({"direct", "augmented"});
  apply_patch(compared, trial.output("delta --state state " + mapping), true);
  REQUIRE(compared == line_set(trial.output("run " + mapping)));
  return changing_rounds;
}

}  // namespace

TEST_CASE("changesets lead from one run to the next") {
  const Product product = provided_product();
  const std::uint64_t seeds = seed_count(product == Product::sqlite ? 30 : 12);
  std::size_t changing_rounds = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) changing_rounds += try_seed(product, seed);
  CHECK(changing_rounds >= seeds);
}

}  // namespace rifd2rme::test
