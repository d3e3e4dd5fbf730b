// Resolves the constants of a rule set to built-ins and relations, and checks how each is used.
#pragma once

#include <map>

#include "engine/compiler/program.hpp"
#include "engine/syntax/document.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// What the application that runs the rules adds to the language.
struct Vocabulary {
  const Library* library = &Library::standard();
  /// The predicates of the facts that it asserts.
  std::vector<Predicate> given;
  /// What to write in place of built-ins that one might expect, by their IRIs.
  std::map<std::string, std::string> hints;
};

class Symbols {
 public:
  Symbols(const Vocabulary& vocabulary, Program& program, Diagnostics& diagnostics);

  /// The built-in that `call[0]` names, for the arguments after it. Null after an error.
  const Builtin* builtin(const std::vector<syntax::Term>& call, Builtin::Role role);
  /// The relation of the atom `call[0](call[1] ...)`.
  std::size_t relation(const std::vector<syntax::Term>& call);
  /// The same for a fact that no document writes.
  std::size_t relation(const Predicate& predicate);
  /// Null unless `call[0]` names a data predicate. It checks the use as `relation` does.
  const Builtin* data_predicate(const std::vector<syntax::Term>& call);
  /// Checks a constant that is used as a value.
  void individual(const syntax::Term& constant);

  [[nodiscard]] const Library& library() const { return *vocabulary_->library; }

  /// How many the normal form has copied in all rules so far.
  std::size_t copied_terms = 0;

 private:
  struct Use {
    bool as_predicate = false;
    std::size_t arity = 0;
    Position position;
  };
  void record(const syntax::Term& constant, const Use& use);

  const Vocabulary* vocabulary_;
  Program* program_;
  Diagnostics* diagnostics_;
  std::map<Predicate, std::size_t> relations_;
  std::map<Value, Use> first_uses_;
};

/// A predicate's or constant's name as a message shows it.
std::string name_in_message(const Value& name);

}  // namespace rifd2rme
