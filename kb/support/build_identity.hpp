// Tells this build of our code from any other.
#pragma once

#include <string>

namespace rifd2rme {

/// The linker's id of the program, library or Python module that holds this code. Where there is
/// none, a name that only this process has.
const std::string& build_identity();

}  // namespace rifd2rme
