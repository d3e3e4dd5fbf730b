// What a command's options ask of a session.
#pragma once

#include "api/session.hpp"
#include "cli/options.hpp"

namespace rifd2rme {

SessionOptions session_options(const Invocation& invocation);
/// The session for the mapping that the operands name. Errors in its files are reported, and not
/// yet thrown.
Session open_session(const Invocation& invocation, Diagnostics& diagnostics);
/// --base, if it is given.
std::optional<std::string> chosen_base(const Invocation& invocation);

}  // namespace rifd2rme
