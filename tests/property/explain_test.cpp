// A statement has an explanation exactly if `run` writes it.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cstdlib>
#include <set>

#include "api/pipeline.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/explainer.hpp"
#include "mapper/export/export.hpp"
#include "tests/property/trial.hpp"

namespace rifd2rme::test {
namespace {

bool has_kind(const Explanation& node, std::string_view kind) {
  return node.kind == kind || std::ranges::any_of(node.children, [&](const Explanation& child) {
           return has_kind(child, kind);
         });
}

/// Each derived fact goes back to a firing, and each firing has its place.
bool is_grounded(const Explanation& node) {
  if (node.kind == "derived fact" && !has_kind(node, "firing")) return false;
  return (node.kind != "firing" || node.position.file) &&
         std::ranges::all_of(node.children, is_grounded);
}

std::vector<std::vector<Value>> exported_statements(Pipeline& pipeline,
                                                    const Explainer& explainer) {
  const ScanPlan plan =
      pipeline.optimise(pipeline.simplify(pipeline.unfold(pipeline.lower_again())));
  std::string text;
  Diagnostics ignored;
  export_rdf(
      plan, pipeline.database(), {.skip_errors = true},
      [&](std::string_view block) { text += block; }, ignored);
  std::vector<std::vector<Value>> statements;
  for (const std::string_view line : split(text, "\n")) {
    if (!line.empty())
      statements.push_back(
          explainer.read_statement(std::make_shared<SourceFile>("line", std::string(line))));
  }
  return statements;
}

/// Explains each statement, and as many with the object of another. Gives their number.
std::size_t explain_all(const std::vector<std::string>& mapping, const SessionOptions& options) {
  Diagnostics diagnostics;
  Pipeline pipeline(mapping, options, diagnostics);
  FiringLog log;
  const MappedPlan plan = pipeline.simplify_mapping(pipeline.prepare(1, &log));
  const Explainer explainer(
      {&pipeline.mapping(), &pipeline.derivation(), &log, &pipeline.database(), pipeline.base()},
      plan);
  const std::vector<std::vector<Value>> statements = exported_statements(pipeline, explainer);
  std::set<std::vector<Value>> known(statements.begin(), statements.end());
  for (const std::vector<Value>& statement : statements)
    known.emplace(statement.begin(), statement.begin() + 3);
  Random random(statements.size());
  for (std::vector<Value> statement : statements) {
    const Explanation tree = explainer.triple(statement);
    const bool is_explained =
        tree.kind == "triple" && has_kind(tree, "firing") && is_grounded(tree);
    REQUIRE_MESSAGE(is_explained, write_tree(tree));
    statement[2] = random.pick(statements)[2];
    const Explanation other = explainer.triple(statement);
    REQUIRE_MESSAGE((other.kind == "triple") == known.contains(statement), write_tree(other));
  }
  return statements.size();
}

}  // namespace

TEST_CASE("every triple of every sample has an explanation" *
          doctest::skip(provided_product() != Product::sqlite)) {
  namespace fs = std::filesystem;
  std::size_t explained = 0;
  for (const fs::path& folder : fs::directory_iterator(source_folder() / "samples")) {
    std::vector<std::vector<std::string>> mappings{{"direct"}, {"augmented", "rdfs"}};
    SessionOptions options;
    for (const fs::path& file : fs::directory_iterator(folder)) {
      const std::string extension = file.extension().string();
      if (extension == ".sql" && file.stem() != "6-exercise") options.source = file.string();
      if (file.stem() == "ontology") {
        options.inference.ontologies.push_back(file.string());
      } else if (extension.starts_with(".rif") || extension == ".ttl" || extension == ".xml") {
        mappings.push_back({file.string()});
      }
    }
    for (const std::vector<std::string>& mapping :
         options.source ? mappings : decltype(mappings)()) {
      INFO(mapping.front(), " on ", folder.string());
      const std::size_t count = explain_all(mapping, options);
      CHECK(count > 0);
      explained += count;
    }
  }
  MESSAGE(explained, " statements");
  CHECK(explained > 1000);
}

TEST_CASE("the statements of generated mappings have explanations, and no others have") {
  const Product product = provided_product();
  const std::uint64_t seeds = seed_count(product == Product::sqlite ? 60 : 12);
  std::size_t explained = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    Trial trial(product, seed);
    const std::string operands = trial.set_up(GeneratedDatabase(random, true), random);
    INFO("seed ", seed, ", ", operands, "\n", trial.history);
    std::vector<std::string> mapping;
    for (const std::string_view name : split(operands, " "))
      mapping.push_back(name.ends_with(".rifps") ? (trial.workspace.path() / name).string()
                                                 : std::string(name));
    explained += explain_all(mapping, {.source = trial.source()});
  }
  CHECK(explained > 5 * seeds);
}

}  // namespace rifd2rme::test
