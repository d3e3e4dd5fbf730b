#include "cli/session_options.hpp"

#include <charconv>

#include "cli/signals.hpp"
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
  options.imports = import_files(invocation);
  options.inference = {invocation.values(option::infer), invocation.values(option::ontology),
                       invocation.value(option::entailment)};
  options.limits = reasoner_limits(invocation);
  options.rewrites = {invocation.has(option::skolem), invocation.has(option::graph_per_pivot)};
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
