// The options that several subcommands share.
#pragma once

#include <initializer_list>
#include <vector>

#include "cli/command.hpp"
#include "engine/reasoner/reasoner.hpp"
#include "engine/rule_set.hpp"

namespace rifd2rme {

namespace option {
inline constexpr Option db{
    "db", "SOURCE",
    "An SQLite file, an .sql script, a CSV or TSV file or a folder of them, "
    "postgresql://USER@HOST/DATABASE, mysql://..., or odbc: and a "
    "DSN or connection string. A password may come from RIFD2RME_PASSWORD. Else RIFD2RME_DB, else "
    "the mapping's own rm:database."};
inline constexpr Option db_schema{"db-schema", "NAME",
                                  "Read only these schemas of a server. Tables of the first go by "
                                  "their own names, and others as SCHEMA.TABLE. Repeatable.",
                                  '\0', true};
inline constexpr Option source{"source", "NAME=SOURCE",
                               "Where a file or a database that the mapping names is found. A "
                               "folder stands for all names under NAME. Repeatable.",
                               '\0', true};
inline constexpr Option delimiter{"delimiter", "CHARACTER",
                                  "What separates the fields of a CSV file, such as ';' or tab. "
                                  "Else it is found from the first rows."};
inline constexpr Option quote_mark{"quote", "CHARACTER",
                                   "What encloses a field of a CSV file (\"), or none."};
inline constexpr Option header_line{"header-line", "N",
                                    "The line of a CSV file that has the header, or 0 for none."};
inline constexpr Option trim_cells{"trim", "",
                                   "Leave out the spaces around each cell of a CSV file."};
inline constexpr Option encoding{
    "encoding", "NAME",
    "That of a data file that does not mark its own, such as windows-1252. Else UTF-8."};
inline constexpr Option rich_values{"rich-values", "",
                                    "Give a triple for each item of an array, and datatypes to "
                                    "JSON, intervals, money and geometries."};
inline constexpr Option base{
    "base", "IRI",
    "The base of generated IRIs. Else the mapping's own rm:base, else http://example.com/base/."};
inline constexpr Option include{
    "include", "NAME", "Map only these tables and views. A name may hold * and ?. Repeatable.",
    '\0', true};
inline constexpr Option exclude{"exclude", "NAME", "Leave out these tables and views. Repeatable.",
                                '\0', true};
inline constexpr Option strict{
    "strict", "",
    "Follow SQL:2008: fold names that have no quotes, match others exactly, and pad CHAR(n)."};
inline constexpr Option infer{
    "infer", "FILE", "RIF rules in which a frame is a triple of the mapped graph. Repeatable.",
    '\0', true};
inline constexpr Option ontology{
    "ontology", "FILE", "Add what follows from an ontology in Turtle or RDF/XML. Repeatable.", '\0',
    true};
inline constexpr Option entailment{
    "entailment", "RULES",
    "What applies the ontology: owl-rl (the default), rdfs, none, or a file of rules."};
inline constexpr Option schema_only{
    "schema-only", "",
    "Write only what needs no row, such as the ontology of owl or the shapes of shacl."};
inline constexpr Option import{
    "import", "IRI=FILE", "Where an import is found. Nothing is fetched. Repeatable.", '\0', true};
inline constexpr Option max_firings{"max-firings", "N",
                                    "Stop rules that fire more often than this (2000000)."};
inline constexpr Option max_facts{"max-facts", "N",
                                  "Stop rules that derive more facts than this (2000000)."};
inline constexpr Option memory{"memory", "SIZE",
                               "The memory to use before duplicates are removed on disk (96M)."};
inline constexpr Option on_error{"on-error", "fail|skip",
                                 "At a data error, stop (the default), or count it and go on."};
inline constexpr Option threads{
    "threads", "N",
    "How many threads read and write (all cores). With 1, the bytes are the same each time."};
inline constexpr Option skolem{"skolem", "", "Write IRIs in place of blank nodes."};
inline constexpr Option graph_per_pivot{
    "graph-per-pivot", "",
    "Put each statement that names no graph into the graph of the table that it starts from."};
inline constexpr Option store{"store", "FILE", "The embedded store."};
inline constexpr Option shard{
    "shard", "I/N", "Write only part I of N, counting from 0. No statement is in two parts."};
inline constexpr Option snapshot{
    "snapshot", "NAME", "Read PostgreSQL as rifd2rme snapshot sees it. Else RIFD2RME_SNAPSHOT."};
inline constexpr Option output{
    "output", "FILE", "Write to FILE, whole or not at all, and not to standard output.", 'o'};
inline constexpr Option quiet{"quiet", "", "Print no warnings and no progress.", 'q'};
}  // namespace option

/// `own`, and the options of every command that runs rules.
std::vector<Option> with_rule_options(std::initializer_list<Option> own);
/// `own`, and the options of every command that maps a database.
std::vector<Option> with_mapping_options(std::initializer_list<Option> own);

/// The option's value, else that of the environment variable, if that is not empty.
std::optional<std::string> value_or_variable(const Invocation& invocation, const Option& option,
                                             const char* variable);
/// The environment variable, or the empty string.
std::string environment_variable(const char* name);

ImportFiles import_files(const Invocation& invocation);
ReasonerLimits reasoner_limits(const Invocation& invocation);

/// The path of --output, or nothing for standard output. Throws if it is one of `inputs`.
std::string output_path(const Invocation& invocation, const std::vector<std::string>& inputs,
                        const Option& option = option::output);
/// Writes a command's whole result to --output.
void write_result(const Invocation& invocation, const std::vector<std::string>& inputs,
                  std::string_view text);

/// The extension of --output, in lower case, with no dot and no `.gz` or `.zst` after it.
std::string output_extension(const Invocation& invocation);
std::size_t chosen_threads(const Invocation& invocation);

/// Prints what is new: file by file, from top to bottom, and last what has no place.
void report(Diagnostics& diagnostics, const Invocation& invocation);
/// What `report` would print, in its order.
std::vector<Diagnostic> take_for_report(Diagnostics& diagnostics, const Invocation& invocation);
void print_to_standard_error(std::string_view text);

}  // namespace rifd2rme
