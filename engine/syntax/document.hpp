// A RIF-PRD document as written, in either syntax. Names follow the Recommendation.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/syntax/comments.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/source.hpp"
#include "kb/value.hpp"

namespace rifd2rme::syntax {

struct Annotation;

/// What every construct has.
struct Node {
  Position position;
  std::shared_ptr<const Annotation> annotation;
};

struct Term {
  enum class Kind : std::uint8_t {
    constant,  ///< `value`
    variable,  ///< `?value`
    list,      ///< `List(terms)`
    external,  ///< `External(terms[0](terms[1] ...))`
  };
  Node node;
  Kind kind = Kind::constant;
  Value value;
  std::vector<Term> terms;
};

struct Formula {
  enum class Kind : std::uint8_t {
    atom,         ///< `terms[0](terms[1] ...)`
    frame,        ///< `terms[0][terms[1] -> terms[2] ...]`
    member,       ///< `terms[0] # terms[1]`
    subclass,     ///< `terms[0] ## terms[1]`
    equal,        ///< `terms[0] = terms[1]`
    external,     ///< `External(parts[0])`, around an atom
    conjunction,  ///< `And(parts)`
    disjunction,  ///< `Or(parts)`
    negation,     ///< `Not(parts[0])`
    exists,       ///< `Exists terms (parts[0])`
  };
  Node node;
  Kind kind = Kind::conjunction;
  std::vector<Term> terms;
  std::vector<Formula> parts;

  /// The parts of a conjunction, or else the formula itself.
  [[nodiscard]] std::span<const Formula> conjuncts() const {
    return kind == Kind::conjunction ? std::span(parts) : std::span(this, 1);
  }
};

/// `(* id meta *)`
struct Annotation {
  std::optional<Value> id;
  std::optional<Formula> meta;  ///< A frame, or a conjunction of frames.
};

struct Action {
  enum class Kind : std::uint8_t { assertion, retraction, modification, execution };
  Node node;
  Kind kind = Kind::assertion;
  std::optional<Formula> target;
  std::vector<Term> terms;  ///< Without a target: `Retract(object)` or `Retract(object slot)`.
};

/// `(?variable New())` or `(?variable frame)`
struct ActionVariable {
  Term variable;
  std::optional<Formula> frame;
  Node creation;  ///< The `New()`, where there is no frame.
};

struct Sentence {
  enum class Kind : std::uint8_t {
    group,        ///< `Group strategy priority (children)`
    forall,       ///< `Forall variables such that formulas (children[0])`
    implication,  ///< `If formulas[0] Then children[0]`
    block,        ///< `Do(action_variables actions)`
    facts,        ///< `formulas[0]`: an atom, a frame or a conjunction of them, to be asserted
  };
  Node node;
  Kind kind = Kind::group;
  std::string strategy;
  std::optional<int> priority;
  std::vector<Term> variables;
  std::vector<Formula> formulas;
  std::vector<ActionVariable> action_variables;
  std::vector<Action> actions;
  std::vector<Sentence> children;
};

struct Import {
  Node node;
  std::string location;
  std::string profile;  ///< Empty for a RIF document.
};

struct Document {
  Node node;
  std::vector<Comment> comments;
  Prefixes prefixes;  ///< In XML, the entities that stand for namespaces.
  std::vector<Import> imports;
  std::optional<Sentence> group;
};

}  // namespace rifd2rme::syntax
