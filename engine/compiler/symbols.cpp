#include "engine/compiler/symbols.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/builtins/casts.hpp"
#include "engine/compiler/data_predicates.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string_view role_name(Builtin::Role role) {
  constexpr std::array<std::string_view, 3> names{"function", "predicate", "action"};
  return names.at(static_cast<std::size_t>(role));
}

std::string how_to_call(const Builtin& builtin) {
  const std::string name = short_name(builtin.iri);
  switch (builtin.role) {
    case Builtin::Role::action:
      return fmt::format("write Execute({}(...)) among the actions", name);
    case Builtin::Role::predicate:
      return fmt::format("write External({}(...)) in a condition", name);
    case Builtin::Role::function: break;
  }
  return fmt::format("write External({}(...)) where a term belongs", name);
}

std::string arity_in_words(const Builtin& builtin) {
  if (builtin.max_arguments == Builtin::any_number)
    return "at least " + count_of(builtin.min_arguments, "argument");
  if (builtin.max_arguments == builtin.min_arguments)
    return count_of(builtin.min_arguments, "argument");
  return fmt::format("{} {} {} arguments", builtin.min_arguments,
                     builtin.max_arguments == builtin.min_arguments + 1 ? "or" : "to",
                     builtin.max_arguments);
}

}  // namespace

std::string name_in_message(const Value& name) {
  return name.is_iri() ? short_name(name.text()) : paper_notation(name);
}

Symbols::Symbols(const Vocabulary& vocabulary, Program& program, Diagnostics& diagnostics)
    : vocabulary_(&vocabulary), program_(&program), diagnostics_(&diagnostics) {}

const Builtin* Symbols::builtin(const std::vector<syntax::Term>& call, Builtin::Role role) {
  const Position& position = call.front().node.position;
  const std::string name = name_in_message(call.front().value);
  const Builtin* found = library().find(call.front().value.text());
  if (found == nullptr) {
    std::vector<std::string> names;
    for (const auto& [iri, candidate] : library().all()) {
      if (candidate.role == role) names.push_back(short_name(iri));
    }
    const auto hint = vocabulary_->hints.find(call.front().value.text());
    diagnostics_->error(position, fmt::format("unknown {} {}", role_name(role), name),
                        hint == vocabulary_->hints.end() ? suggest(name, names) : hint->second);
  } else if (found->role != role) {
    diagnostics_->error(
        position,
        fmt::format("{} is a built-in {}, but is used as {} {}", name, role_name(found->role),
                    role == Builtin::Role::action ? "an" : "a", role_name(role)),
        how_to_call(*found));
  } else if (call.size() - 1 < found->min_arguments || call.size() - 1 > found->max_arguments) {
    diagnostics_->error(position, fmt::format("{} takes {}, but is given {}", name,
                                              arity_in_words(*found), call.size() - 1));
  } else {
    return found;
  }
  return nullptr;
}

std::size_t Symbols::relation(const std::vector<syntax::Term>& call) {
  const syntax::Term& name = call.front();
  const Predicate predicate{Predicate::Form::atom, name.value, call.size() - 1};
  if (name.value.is_literal()) {
    diagnostics_->error(name.node.position, "a predicate is named by an IRI or a local constant");
  } else if (const Builtin* builtin =
                 name.value.is_iri() ? library().find(name.value.text()) : nullptr) {
    diagnostics_->error(name.node.position,
                        fmt::format("{} is a built-in {}, but is used as a fact",
                                    short_name(builtin->iri), role_name(builtin->role)),
                        how_to_call(*builtin));
  }
  bool is_given = false;
  for (const Predicate& given : vocabulary_->given) {
    if (given.name != predicate.name) continue;
    is_given = true;
    if (given.arity == predicate.arity) continue;
    diagnostics_->error(name.node.position,
                        fmt::format("{} takes {}, but is given {}", name_in_message(given.name),
                                    count_of(given.arity, "argument"), predicate.arity));
  }
  if (!is_given) record(name, {true, predicate.arity, name.node.position});
  return relation(predicate);
}

const Builtin* Symbols::data_predicate(const std::vector<syntax::Term>& call) {
  const auto found = program_->data_predicates.find(call.front().value);
  if (found == program_->data_predicates.end()) return nullptr;
  if (found->first == triple_predicate()) {
    builtin(call, Builtin::Role::action);
  } else if (std::ranges::count(vocabulary_->given, found->first, &Predicate::name) != 0) {
    diagnostics_->error(call.front().node.position,
                        name_in_message(found->first) +
                            " is a fact of the schema, so no rule over the data can conclude it",
                        "conclude a predicate of your own");
  } else {
    relation(call);
  }
  return found->second.get();
}

std::size_t Symbols::relation(const Predicate& predicate) {
  if (predicate.form == Predicate::Form::frame) return Program::frames;
  if (predicate.form == Predicate::Form::member) return Program::members;
  if (predicate.form == Predicate::Form::subclass) return Program::subclasses;
  const auto [entry, is_new] = relations_.try_emplace(predicate, program_->predicates.size());
  if (is_new) program_->predicates.push_back(predicate);
  return entry->second;
}

void Symbols::individual(const syntax::Term& constant) {
  const Value& value = constant.value;
  const Position& position = constant.node.position;
  if (!value.is_literal()) {
    record(constant, {false, 0, position});
  } else if (value.type() == Datatype::xml_literal && !is_well_typed(value.text(), value.type())) {
    diagnostics_->error(position, quote_briefly(value.text()) + " is not a valid rdf:XMLLiteral");
  } else if (value.type() == Datatype::other && value.datatype().starts_with(ns::xs.iri)) {
    std::vector<std::string> names;
    for (const DatatypeInfo& info : known_datatypes())
      names.push_back(short_name(datatype_iri(info.type)));
    const std::string name = short_name(value.datatype());
    const std::string hint = suggest(name, names);
    if (!hint.empty()) diagnostics_->warn(position, name + " is not a datatype of RIF", hint);
  }
}

// RIF-PRD, section 2.1.3: a constant has one context in a document and all that it imports.
void Symbols::record(const syntax::Term& constant, const Use& use) {
  const Use& first = first_uses_.try_emplace(constant.value, use).first->second;
  if (first.as_predicate != use.as_predicate) {
    const auto context = [](const Use& one) {
      return one.as_predicate ? "a predicate" : "a value";
    };
    diagnostics_->error(
        use.position,
        fmt::format("{} is used as {} here, and as {} at {}", name_in_message(constant.value),
                    context(use), context(first), first.position.describe()),
        "in RIF, one constant cannot be both");
  } else if (first.arity != use.arity) {
    diagnostics_->warn(
        use.position,
        fmt::format("{} has {} here, and {} at {}", name_in_message(constant.value),
                    count_of(use.arity, "argument"), first.arity, first.position.describe()),
        "atoms with different numbers of arguments never match");
  }
}

}  // namespace rifd2rme
