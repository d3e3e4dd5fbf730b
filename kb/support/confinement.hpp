// Keeps a process that works on a stranger's text from reading files that its user did not name.
#pragma once

#include <string>
#include <vector>

namespace rifd2rme {

/// From now on, this process reads only these files, and those in these folders. Call it before any
/// thread starts.
void confine_reading(const std::vector<std::string>& paths);

/// Throws if the process may not read the file. Whatever opens an input calls this first.
void require_readable(const std::string& path);

}  // namespace rifd2rme
