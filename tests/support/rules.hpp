// Runs rules that a test writes inline, in the test's own process.
#pragma once

#include <string>
#include <vector>

#include "engine/compiler/program.hpp"
#include "mapper/loading/mapping.hpp"

namespace rifd2rme::test {

/// A document in presentation syntax with the usual prefixes, and `t:` for the test's own names.
std::string document_with(const std::string& sentences);

/// Throws with the rendered diagnostics if there is an error.
Program compile_text(const std::string& document);
void require_no_errors(const Diagnostics& diagnostics);

/// The value of a ground term, as presentation syntax writes it, or "no value".
std::string evaluate_term(const std::string& term);
bool condition_holds(const std::string& condition);

}  // namespace rifd2rme::test
