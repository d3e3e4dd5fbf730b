// rifd2rme as a library: `write_rdf` for an export, and `api::Session` for all else. This header is
// installed as <rifd2rme/rifd2rme.hpp>, and needs C++17.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace rifd2rme {

/// A mapping, its database, and the options of the commands. Set members by name: later versions
/// add more at the end.
struct Job {
  std::vector<std::string> mapping;  ///< Files and built-in rule bases, which combine.
  std::string database;              ///< As after --db. If empty, the mapping's own.
  std::string password;              ///< For a database that gives none.
  std::string base;                  ///< If empty, the mapping's own, else the default.
  std::string format = "nq";         ///< For `write_rdf`: as after --format.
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
  /// Texts that stand for files of a mapping, each under the name by which the job calls it.
  std::map<std::string, std::string> texts;
  std::vector<std::string> schemas;  ///< As after --db-schema.
  std::string snapshot;
  bool skolem = false;
  bool graph_per_pivot = false;
  bool schema_only = false;
  std::uint64_t shard = 0;  ///< Which of `shards` parts is written, from 0.
  std::uint64_t shards = 1;
  // For these limits, 0 means the default.
  std::size_t memory = 0;  ///< In bytes.
  std::uint64_t max_firings = 0;
  std::uint64_t max_facts = 0;
  std::function<void(const std::string&)> on_print;  ///< If set, it gets the text of act:print.
};

/// `what()` has each error, with its place, as the program would print it.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Gives the RDF to `write` in blocks, one call at a time, and returns the number of statements.
/// Throws `Failure`, or whatever `write` throws. Blocks may have been written by then.
std::uint64_t write_rdf(const Job& job, const std::function<void(std::string_view)>& write);

namespace api {

/// An error or a warning. One that has no place has no file, and line 0.
struct Message {
  bool is_error = true;
  std::string text;
  std::string hint;
  std::string file;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string printed;  ///< All of that, as the program would print it.
};

/// The `Failure` that a session throws.
class Errors : public Failure {
 public:
  explicit Errors(std::vector<Message> messages);
  [[nodiscard]] const std::vector<Message>& messages() const { return *messages_; }

 private:
  std::shared_ptr<const std::vector<Message>> messages_;
};

/// What a call throws after `Session::cancel`.
class Interrupted : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "the work was cancelled"; }
};

struct Term {
  /// `none` is an unbound variable, or the default graph.
  enum class Kind : std::uint8_t { none, iri, blank_node, literal };
  Kind kind = Kind::none;
  std::string value;     ///< The IRI, the label or the lexical form.
  std::string datatype;  ///< Each literal has one.
  std::string language;
};

/// A statement has subject, predicate, object and graph. A solution has a term for each column.
using Row = std::vector<Term>;
/// Each callback is called by one thread at a time, which need not be the caller's.
using RowCallback = std::function<void(Row)>;
using TextCallback = std::function<void(std::string_view)>;

/// A result for people, as the program prints it, and the same for programs.
struct Report {
  std::string text;
  std::string json;
};

struct Explained {
  bool holds = false;  ///< False for a triple that is not there.
  Report summary;
  Report full;
};

struct QueryOptions {
  double seconds = 0;      ///< As after --timeout. 0 means no limit.
  std::size_t memory = 0;  ///< As after --query-memory. 0 means the default.
  bool union_default_graph = false;
  std::string store;  ///< If set, this store is asked in place of the mapping.
};

struct QueryHead {
  std::string form;  ///< "select", "ask", or "graph" for CONSTRUCT and DESCRIBE.
  std::vector<std::string> columns;
};

/// Where a changeset goes: to a file, or as a numbered file into a folder.
struct ChangesOutput {
  std::string file;
  std::string folder;
  std::string format;  ///< If empty, by the file's extension, else RDF Patch.
};

/// What `rifd2rme sync` is told. It has a store or an endpoint.
struct SyncOptions {
  std::string store;
  std::string endpoint;
  std::string user;
  std::string password;
  std::string graph;
  std::string state;
  std::uint64_t batch = 500;
  std::uint64_t attempts = 6;
  std::uint64_t first = 1;
};

struct Progress {
  std::uint64_t rows = 0;
  std::uint64_t expected_rows = 0;  ///< An estimate, or 0.
  std::uint64_t statements = 0;
};

/// Each call does what the command of its name does. It reads the mapping's files and the database
/// anew, and throws `Errors`, `Interrupted` or whatever a callback throws.
///
/// One thread at a time makes calls, and any other may use `cancel` and `progress` meanwhile.
/// Sessions share nothing, set no signal handler, and print nothing.
class Session {
 public:
  explicit Session(Job job);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Stops the present call, and all later ones.
  void cancel();
  [[nodiscard]] Progress progress() const;
  /// Those of all calls since the last time. `Job::on_warning` has had them too.
  std::vector<Message> take_warnings();

  // The mapping.

  /// Only reads its files, and so finds their errors.
  void load();
  void check();
  std::string show(const std::string& stage, const std::string& notation = "paper");
  Report coverage();
  /// The tables, as JSON.
  std::string schema();
  /// `statement` is as after --triple.
  Explained explain(const std::string& statement);
  Report why_not(const std::string& rule);
  /// `language` is "xml", "presentation" or "r2rml".
  std::string convert(const std::string& language);
  std::string draft_selection();
  /// The final facts of the rules alone. With a condition, "entailed" or "not entailed".
  std::string reason(const std::string& condition = "");
  /// The text, with each `<IRI>` in it written by the mapping's prefixes or relative to its base.
  std::vector<std::string> shorten(const std::vector<std::string>& texts);

  // The graph. These give the number of statements.

  std::uint64_t write(const std::string& format, const TextCallback& take);
  /// The file appears whole or not at all. An empty format goes by its extension, as compression
  /// does.
  std::uint64_t write_file(const std::string& path, const std::string& format = "",
                           const std::string& provenance = "");
  std::uint64_t statements(const RowCallback& take);
  /// The statements of the first rows of each table. Gives a sentence on what is left out, if
  /// anything is.
  std::string preview(std::uint64_t rows, const RowCallback& take);
  /// ASK gives one row for true. A graph has three columns.
  void query(const std::string& sparql, const QueryOptions& options,
             const std::function<void(QueryHead)>& start, const RowCallback& take);
  /// `other` has this session's options. `texts` add to those of the job.
  Report diff(const std::vector<std::string>& other, std::size_t examples = 3,
              const std::map<std::string, std::string>& texts = {});
  Report diff_with_job(const Job& other, std::size_t examples = 3);
  Report diff_with_file(const std::string& path, std::size_t examples = 3);

  // Its changes.

  void delta(const std::string& state, const ChangesOutput& output);
  void track();
  std::string tracking_script();
  void untrack();
  void changes(const ChangesOutput& output, bool all = false, bool whole_states = false);
  void refresh_store(const std::string& path);
  /// It needs no mapping.
  void sync(const std::string& folder, const SyncOptions& options);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The terms of a line of N-Quads as a session writes it. Throws `Errors` for any other text.
Row parse_statement(std::string_view line);

}  // namespace api
}  // namespace rifd2rme

#pragma GCC visibility pop
