#include "mapper/lowering/named_sources.hpp"

#include <algorithm>
#include <filesystem>

#include "algebra/functions/names.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

const std::string& text_in_file_call(const Value& value) {
  if (!value.is_literal())
    throw Error(
        "rm:file takes a path, an iterator and a list of options, none of which comes from a row");
  return value.text();
}

void add_named_sources(const Value& term, const Source& rule_file, NamedSources& sources) {
  const std::span<const Value> given = term.items();
  if (term.is_call_of(vocabulary::file)) {
    // Lowering reports a call that is malformed.
    if (!Diagnostics().collect([&] { sources.files.insert(describe_file(term, rule_file)); }))
      sources.files.emplace();
    return;
  }
  const bool is_table = term.is_call_of(vocabulary::row) || term.is_call_of(vocabulary::query);
  const std::optional<std::size_t> row = row_argument_of(term);
  if (is_table && given.size() == 2) sources.databases.insert(given[1].text());
  if ((is_table && given.size() == 1) || (row && given[*row].is_string()) ||
      (term.is_call_of(vocabulary::join) && given[2].is_string()))
    sources.reads_own_database = true;
  for (const Value& argument : given) add_named_sources(argument, rule_file, sources);
}

bool names_a_source(const Operand& operand) {
  if (operand.function == nullptr) return false;
  const std::string& name = operand.function->iri;
  return name == vocabulary::file ||
         ((name == vocabulary::row || name == vocabulary::query) &&
          operand.arguments.size() == 2) ||
         std::ranges::any_of(operand.arguments, names_a_source);
}

bool tests_name_a_source(const Conjunction& condition) {
  return std::ranges::any_of(condition.tests,
                             [](const Test& test) {
                               return std::ranges::any_of(test.arguments, names_a_source);
                             }) ||
         std::ranges::any_of(condition.negations, tests_name_a_source);
}

}  // namespace

FileDescription describe_file(const Value& call, const Source& rule_file) {
  const std::span<const Value> given = call.items();
  FileDescription file{
      text_in_file_call(given[0]),
      rule_file ? std::filesystem::path(rule_file->name()).parent_path().string() : "",
      given.size() > 1 ? text_in_file_call(given[1]) : ""};
  if (given.size() < 3) return file;
  const std::span<const Value> words = given[2].items();
  if (!given[2].is_list() || words.size() % 2 != 0)
    throw Error(
        R"(the options of rm:file are a list of names and values in turn, such as List("delimiter" ";"))");
  for (std::size_t i = 0; i < words.size(); i += 2) {
    if (text_in_file_call(words[i]) == "folder") {
      file.folder = text_in_file_call(words[i + 1]);
    } else {
      file.options.emplace_back(words[i].text(), text_in_file_call(words[i + 1]));
    }
  }
  return file;
}

NamedSources NamedSources::of(const Derivation& derivation) {
  NamedSources sources;
  for (const ExecutableRule& rule : derivation.rules) {
    for (const Value& term : rule.arguments) add_named_sources(term, rule.position.file, sources);
    if (rule.filter) add_named_sources(*rule.filter, rule.position.file, sources);
  }
  return sources;
}

bool may_name_sources(const Program& program) {
  return std::ranges::any_of(program.rules, [](const Rule& rule) {
    return tests_name_a_source(rule.condition) ||
           std::ranges::any_of(rule.source->actions, [](const AtomicAction& action) {
             return std::ranges::any_of(action.operands, names_a_source);
           });
  });
}

}  // namespace rifd2rme
