#include "kb/fact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

bool is_word(std::string_view text) {
  return !text.empty() && !is_digit(text.front()) && text.front() != '_' && is_utf8(text) &&
         std::ranges::all_of(text,
                             [](char c) { return is_alphanumeric(c) || c == '_' || !is_ascii(c); });
}

std::string join_values(std::span<const Value> values, std::string_view separator) {
  std::vector<std::string> parts;
  for (const Value& value : values) parts.push_back(paper_notation(value));
  return join(parts, separator);
}

}  // namespace

Fact Fact::atom(std::string name, std::vector<Value> arguments) {
  return {{Predicate::Form::atom, Value::iri(std::move(name)), arguments.size()},
          std::move(arguments)};
}

std::string paper_name(std::string_view iri) {
  if (iri.starts_with('_')) return std::string(iri);
  for (const Namespace& space : {ns::ex, ns::fc, ns::rm, ns::func, ns::pred}) {
    if (iri.starts_with(space.iri)) return std::string(iri.substr(space.iri.size()));
  }
  return short_name(iri);
}

std::string paper_notation(const Value& value) {
  switch (value.kind()) {
    case Value::Kind::iri: return short_name(value.text());
    case Value::Kind::local: return '_' + value.text();
    case Value::Kind::list: return fmt::format("List({})", join_values(value.items(), ","));
    case Value::Kind::deferred:
      if (value.is_variable()) return value.items().front().text();
      return fmt::format("{}({})", paper_name(value.text()), join_values(value.items(), " "));
    case Value::Kind::literal: break;
  }
  switch (value.type()) {
    case Datatype::string: return is_word(value.text()) ? value.text() : quote(value.text());
    case Datatype::integer: return value.text();
    case Datatype::lang_string: return quote(value.text()) + '@' + value.language();
    default: return quote(value.text()) + "^^" + short_name(value.datatype());
  }
}

std::string write_fact(Predicate::Form form, std::string_view name,
                       std::span<const std::string_view> arguments) {
  switch (form) {
    case Predicate::Form::frame:
      return fmt::format("{}[{} -> {}]", arguments[0], arguments[1], arguments[2]);
    case Predicate::Form::member: return fmt::format("{} # {}", arguments[0], arguments[1]);
    case Predicate::Form::subclass: return fmt::format("{} ## {}", arguments[0], arguments[1]);
    case Predicate::Form::atom: break;
  }
  std::string text(name);
  text += '(';
  for (const std::string_view& argument : arguments)
    text.append(&argument == arguments.data() ? "" : " ").append(argument);
  return text += ')';
}

std::string paper_notation(const Fact& fact) {
  std::vector<std::string> parts;
  parts.reserve(fact.arguments.size() + 1);
  for (const Value& argument : fact.arguments) parts.push_back(paper_notation(argument));
  return paper_notation(fact.predicate, std::move(parts));
}

std::string paper_notation(const Predicate& predicate, std::vector<std::string> parts) {
  // The paper leaves a space before the closing bracket.
  parts.emplace_back();
  const Value& name = predicate.name;
  return write_fact(predicate.form, name.is_iri() ? paper_name(name.text()) : paper_notation(name),
                    std::vector<std::string_view>(parts.begin(), parts.end()));
}

}  // namespace rifd2rme
