#include "cli/session_options.hpp"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>

#include "cli/signals.hpp"
#include "database/files/csv/csv_layout.hpp"
#include "database/open.hpp"
#include "kb/iri.hpp"

namespace rifd2rme {
namespace {

Shard chosen_shard(const Invocation& invocation) {
  const std::string text = invocation.value(option::shard).value_or("0/1");
  const auto read = [](std::string_view digits, std::uint64_t& number) {
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    return end == digits.end() && error == std::errc() && number <= UINT32_MAX;
  };
  const std::vector<std::string_view> parts = split(text, "/");
  Shard shard;
  if (parts.size() != 2 || !read(parts[0], shard.index) || !read(parts[1], shard.count) ||
      shard.index >= shard.count)
    throw UsageError("--shard takes I/N, with I from 0 to N - 1, not " + quote(text));
  return shard;
}

FileOptions file_options(const Invocation& invocation) {
  FileOptions files;
  for (const std::string& entry : invocation.values(option::source)) {
    // Both a name and a source may hold `=`. The name ends at the first that a file or a server
    // follows.
    const auto starts_source = [&](std::size_t sign) {
      std::error_code unknown;
      return is_server_source(entry.substr(sign + 1)) ||
             std::filesystem::exists(entry.substr(sign + 1), unknown);
    };
    std::size_t sign = entry.find('=');
    while (sign != entry.rfind('=') && !starts_source(sign)) sign = entry.find('=', sign + 1);
    if (sign == std::string::npos || sign == 0 || sign + 1 == entry.size())
      throw UsageError("--source takes NAME=SOURCE, not " + quote(entry));
    files.sources[entry.substr(0, sign)] = entry.substr(sign + 1);
  }
  for (const auto& [flag, property] : {std::pair{&option::delimiter, "delimiter"},
                                       {&option::quote_mark, "quoteChar"},
                                       {&option::header_line, "headerLine"},
                                       {&option::trim_cells, "trim"},
                                       {&option::encoding, "encoding"}}) {
    if (!invocation.has(*flag)) continue;
    const auto& [name, value] =
        files.dialect.emplace_back(property, invocation.value(*flag).value_or(""));
    try {
      CsvDialect().set(name, value);
    } catch (const Error& error) {
      throw UsageError(fmt::format("--{}: {}", flag->name, error.what()));
    }
  }
  return files;
}

}  // namespace

std::optional<std::string> chosen_base(const Invocation& invocation) {
  std::optional<std::string> base = invocation.value(option::base);
  if (base && !is_absolute_iri(*base))
    throw UsageError("the base " + quote(*base) + " is not a valid absolute IRI");
  return base;
}

SessionOptions session_options(const Invocation& invocation) {
  SessionOptions options;
  options.source = value_or_variable(invocation, option::db, "RIFD2RME_DB");
  options.base = chosen_base(invocation);
  options.database.tables = {invocation.values(option::include),
                             invocation.values(option::exclude)};
  options.database.strict = invocation.has(option::strict);
  options.database.schemas = invocation.values(option::db_schema);
  options.database.password = environment_variable("RIFD2RME_PASSWORD");
  options.database.snapshot =
      value_or_variable(invocation, option::snapshot, "RIFD2RME_SNAPSHOT").value_or("");
  options.database.files = file_options(invocation);
  options.database.rich_values = invocation.has(option::rich_values);
  options.imports = import_files(invocation);
  options.inference = {invocation.values(option::infer), invocation.values(option::ontology),
                       invocation.value(option::entailment)};
  options.limits = reasoner_limits(invocation);
  options.rewrites = {invocation.has(option::skolem), invocation.has(option::graph_per_pivot),
                      invocation.has(option::schema_only)};
  options.memory = invocation.size(option::memory).value_or(options.memory);
  options.shard = chosen_shard(invocation);
  options.skip_errors = invocation.choice(option::on_error) == "skip";
  options.threads = chosen_threads(invocation);
  options.cancellation = &signal_cancellation();
  options.print = [](const std::string& text) { print_to_standard_error(text + '\n'); };
  return options;
}

Session open_session(const Invocation& invocation, Diagnostics& diagnostics) {
  return {invocation.operands, session_options(invocation), diagnostics};
}

}  // namespace rifd2rme
