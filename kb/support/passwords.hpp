// Keeps passwords out of messages.
#pragma once

#include <string>

namespace rifd2rme {

/// Puts a `*` for each byte of what looks like a password: in a URL, in a setting such as `Pwd=` or
/// `password=`, or in a string after a property whose name ends in `:password`. An equation such as
/// `?password = "x"` is left alone.
std::string hide_passwords(std::string text);

}  // namespace rifd2rme
