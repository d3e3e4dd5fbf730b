// What the readers of the two syntaxes share: constants, and the rules of well-formedness.
#pragma once

#include <string>
#include <string_view>

#include "engine/syntax/document.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::syntax {

/// Constructs nest at most this deep, since every later stage walks them by recursion.
inline constexpr std::size_t deepest_nesting = 400;

/// The constant `"lexical"^^symbol_space`. Local constants belong to the file of `position`.
Value make_constant(std::string_view lexical, const std::string& symbol_space,
                    const std::string& base, const Position& position);

int parse_priority(std::string_view text, const Position& position);
void require_known_strategy(const std::string& iri, const Position& position);

/// Throws unless `formula` can stand alone as facts or as a conclusion.
void require_facts(const Formula& formula);
/// Throws unless the action's target is of a kind that the action takes.
void require_fitting_target(const Action& action);
void require_frames(const Formula& meta);

/// Reports a function that is called as the paper prints it, with no External around it.
void report_bare_call(const Term& call, std::string_view fix, Diagnostics& diagnostics);

/// A comment's text without the indentation that its lines share.
std::string tidy_comment(std::string_view text);

}  // namespace rifd2rme::syntax
