// rifd2rme as a library. This header is installed as <rifd2rme/rifd2rme.hpp>, and needs C++17.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace rifd2rme {

/// What `rifd2rme run` is told. Set members by name: later versions add more at the end.
struct Job {
  std::vector<std::string> mapping;  ///< Files and built-in rule bases, which combine.
  std::string database;              ///< As after --db. If empty, the mapping's own.
  std::string password;              ///< For a database that gives none.
  std::string base;                  ///< If empty, the mapping's own, else the default.
  std::string format = "nq";         ///< nt, nq, ttl or trig.
  std::vector<std::string> include;  ///< The tables to map. If empty, all.
  std::vector<std::string> exclude;
  std::map<std::string, std::string> imports;  ///< The file for each imported IRI.
  std::size_t threads = 1;
  bool strict = false;
  bool skip_errors = false;
  /// If set, it gets each warning, as the program would print it.
  std::function<void(const std::string&)> on_warning;
  std::vector<std::string> infer;              ///< Files of RIF rules over the mapped graph.
  std::vector<std::string> ontologies;         ///< Files of Turtle or RDF/XML.
  std::string entailment;                      ///< As after --entailment. If empty, owl-rl.
  std::map<std::string, std::string> sources;  ///< As after --source: what stands for each name.
  /// Properties of a CSVW dialect, such as `delimiter` and `encoding`, for files that do not tell
  /// their own.
  std::map<std::string, std::string> csv_dialect;
  bool rich_values = false;
};

/// `what()` has each error, with its place, as the program would print it.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Gives the RDF to `write` in blocks, one call at a time, and returns the number of statements.
/// Throws `Failure`, or whatever `write` throws. Blocks may have been written by then.
std::uint64_t write_rdf(const Job& job, const std::function<void(std::string_view)>& write);

}  // namespace rifd2rme

#pragma GCC visibility pop
