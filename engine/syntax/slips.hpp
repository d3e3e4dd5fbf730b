// Hints for the slips of someone who comes to RIF's presentation syntax from SQL, SPARQL, Prolog or
// C.
#pragma once

#include <string>
#include <string_view>

#include "engine/syntax/tokens.hpp"

namespace rifd2rme::syntax {

/// What to write in place of `found`, where the parser has `expected` something else. `rest` is the
/// text from that token on. Empty if the slip is none that we know.
std::string hint_for_slip(const Token& found, std::string_view rest, std::string_view expected);

}  // namespace rifd2rme::syntax
