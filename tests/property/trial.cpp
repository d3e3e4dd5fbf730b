#include "tests/property/trial.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "kb/support/text.hpp"
#include "tests/property/generated_mapping.hpp"

namespace rifd2rme::test {

namespace {

bool is_expected_refusal(const Outcome& outcome) {
  const auto has = [](std::string_view line, std::string_view words) {
    return line.find(words) != std::string_view::npos;
  };
  return outcome.status == 1 && has(outcome.errors, "error: ") &&
         std::ranges::all_of(split(outcome.errors, "\n"), [&](std::string_view line) {
           return !has(line, "error: ") || has(line, "error: cannot join") ||
                  has(line, "has no foreign key");
         });
}

}  // namespace

Product provided_product() {
  if (std::getenv("POSTGRESQL") != nullptr) return Product::postgresql;
  return std::getenv("MARIADB") != nullptr ? Product::mariadb : Product::sqlite;
}

std::uint64_t seed_count(std::uint64_t usual) {
  const char* wanted = std::getenv("RIFD2RME_SEEDS");
  return wanted != nullptr ? std::stoull(wanted) : usual;
}

Trial::Trial(Product product, std::uint64_t seed)
    : product_(product), name_(fmt::format("seed{}", seed)) {}

std::string Trial::set_up(const GeneratedDatabase& database, Random& random) {
  execute(creation_sql(database, product_, random));
  // A server may have refused a generated key, or refuse to join two types. Then another mapping is
  // drawn. Any other failure is the product's.
  constexpr int max_draws = 50;
  for (int draw = 0; draw < max_draws; ++draw) {
    const std::string rules = generate_mapping(database, random);
    workspace.write("rules.rifps", rules);
    const std::string mapping =
        random.pick({"rules.rifps", "rules.rifps", "rules.rifps direct", "augmented"});
    const Outcome outcome =
        product_ == Product::sqlite ? Outcome() : call("run --on-error skip " + mapping);
    if (outcome.status == 0) {
      history += rules;
      return mapping;
    }
    REQUIRE_MESSAGE(is_expected_refusal(outcome), (history + rules + outcome.errors));
  }
  FAIL("the server refuses every mapping of\n" << history);
  return "";
}

void Trial::execute(const std::string& sql) {
  const std::map<Product, std::string> clients{
      {Product::sqlite, "sqlite3 -cmd 'PRAGMA synchronous = OFF' {}"},
      {Product::postgresql, "on-postgresql {} -v ON_ERROR_STOP=0"},
      {Product::mariadb,
       R"(on-mariadb {} --force --init-command="SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,STRICT_ALL_TABLES'")"}};
  workspace.write("script.sql", sql);
  history += sql;
  static_cast<void>(
      workspace.shell(replace_all(clients.at(product_), "{}", name_) + " <script.sql"));
}

std::string Trial::source() const {
  const char* server = std::getenv(product_ == Product::postgresql ? "POSTGRESQL" : "MARIADB");
  return fmt::format("{}/{}", product_ == Product::sqlite ? workspace.path().c_str() : server,
                     name_);
}

Outcome Trial::call(const std::string& words) const {
  return workspace.shell(fmt::format("rifd2rme {} --db {}", words, shell_word(source())));
}

std::string Trial::output(const std::string& words) const {
  const Outcome outcome = call(words + " --on-error skip");
  REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
  return outcome.output;
}

LineSet line_set(const std::string& text) {
  LineSet lines;
  for (const std::string_view line : split(text, "\n")) {
    if (!line.empty()) REQUIRE(lines.emplace(line).second);
  }
  return lines;
}

std::size_t apply_patch(LineSet& graph, const std::string& patch, bool is_minimal) {
  INFO(patch);
  LineSet removed;
  std::size_t count = 0;
  for (const std::string_view line : split(patch, "\n")) {
    if (line.empty()) continue;
    ++count;
    if (line.starts_with("D ")) {
      REQUIRE(graph.erase(*removed.emplace(line.substr(2)).first) == 1);
    } else {
      const bool is_new =
          graph.emplace(line.substr(2)).second && !removed.contains(std::string(line.substr(2)));
      REQUIRE((line.starts_with("A ") && (is_new || !is_minimal)));
    }
  }
  return count;
}

}  // namespace rifd2rme::test
