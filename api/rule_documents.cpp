#include "api/rule_documents.hpp"

#include "engine/compiler/compiler.hpp"
#include "engine/explanation/trace.hpp"
#include "engine/syntax/presentation_writer.hpp"
#include "mapper/loading/foreign_mapping.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/selection/selection_file.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
Reasoning::Reasoning(const std::vector<std::string>& names, const ImportFiles& imports,
                     const Source& goal, Diagnostics& diagnostics, const Drafts& drafts)
    : diagnostics_(&diagnostics) {
  RuleSetLoader loader(imports, diagnostics, drafts);
  for (const std::string& name : names) {
    const Source source = loader.open(name);
    refuse_foreign_mapping(source);
    loader.add(source);
  }
  rules_ = loader.finish();
  if (goal) goal_ = read_condition(rules_.sources.emplace_back(goal), rules_.prefixes, diagnostics);
  program_ = compile(rules_, reasoning_vocabulary(), diagnostics, goal_ ? &*goal_ : nullptr);
  diagnostics.stop_on_errors();
}

std::vector<std::string> Reasoning::inputs() const {
  std::vector<std::string> names;
  names.reserve(rules_.sources.size());
  for (const Source& source : rules_.sources) names.push_back(source->name());
  return names;
}

bool Reasoning::run(const ReasonerLimits& limits, const Sink& write, const Sink& trace) {
  constexpr std::size_t block_size = std::size_t{64} << 10U;
  const Printer print = [&](const std::string& line) { write(line + '\n'); };
  FiringLog log;
  trace_cycles(log, program_, trace);
  bool is_entailed = false;
  const KnowledgeBase facts = reason(
      program_, {}, limits,
      [&](const Execution& execution) {
        is_entailed = execution.action == &goal_action();
        if (!is_entailed) carry_out_now(execution, print, *diagnostics_);
        return !is_entailed;
      },
      trace ? &log : nullptr);
  diagnostics_->stop_on_errors();
  if (goal_) {
    print(is_entailed ? "entailed" : "not entailed");
    return is_entailed;
  }
  rules_.prefixes.fill_from(Prefixes::standard());
  std::string block;
  syntax::write_presentation(facts, rules_.prefixes, [&](const std::string& line) {
    if (block.append(line).append("\n").size() > block_size) write(std::exchange(block, {}));
  });
  write(block);
  return true;
}

std::string translate_rules(const std::string& name, const std::string& syntax,
                            Diagnostics& diagnostics, const Drafts& drafts) {
  const Source source = drafts.contains(name) ? drafts.at(name) : open_rules(name);
  refuse_foreign_mapping(source);
  if (is_r2rml(source) || is_selection(source)) {
    throw Error(
        {source, 0},
        is_r2rml(source)
            ? "this is R2RML, which is facts to the rule base r2rml and has no rules to translate"
            : "this is a selection, which is facts to the rule base selection and has no rules to "
              "translate",
        "rifd2rme show rules prints the executable rules that it gives");
  }
  return translate(source, syntax, diagnostics);
}

}  // namespace rifd2rme
