// The files and databases that executable rules name, as opposed to the one database of the run.
#pragma once

#include <set>

#include "database/files/file_catalog.hpp"
#include "mapper/loading/derivation.hpp"

namespace rifd2rme {

/// What a call of `rm:file` says. Its path is relative to `rule_file` unless it has a folder.
/// Throws if it is malformed.
FileDescription describe_file(const Value& call, const Source& rule_file);

struct NamedSources {
  std::set<FileDescription> files;
  std::set<std::string> databases;  ///< By their names after --source.
  bool reads_own_database = false;  ///< Some rule names a table, and no database for it.

  static NamedSources of(const Derivation& derivation);
};

/// Whether the rules can come to name a file or a database.
bool may_name_sources(const Program& program);

}  // namespace rifd2rme
