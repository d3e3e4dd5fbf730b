#include "sparql/functions/type_faults.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme::sparql {
namespace {

std::string describe_type(const Value& term) {
  if (!term.is_literal()) return term.is_iri() ? "an IRI" : "a blank node";
  if (term.type() == Datatype::lang_string) return "a string with a language";
  return term.datatype().starts_with(ns::xs.iri) ? "xsd:" + local_name_of(term.datatype())
                                                 : fmt::format("<{}>", term.datatype());
}

}  // namespace

bool are_never_equal(const Value& a, const Value& b) {
  return a.is_literal() && b.is_literal() &&
         family_of(a.type(), false) != family_of(b.type(), false);
}

void TypeFaults::Call::note_fault(std::string_view function, Arguments operands) {
  const bool is_operator =
      function.find_first_not_of("<>=+-*/") == std::string_view::npos && function != "=";
  const bool is_of_types =
      is_operator && operands.size() == 2 && are_never_equal(operands[0], operands[1]);
  if (!fault.empty() && (is_certain || !is_of_types)) return;
  is_certain = is_of_types;
  std::vector<std::string> types;
  types.reserve(operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) types.push_back(describe_type(operands[i]));
  const bool is_equality = function == "=" || function == "!=" || function == "IN";
  fault =
      is_equality
          ? fmt::format("{} compares {}, which are never equal", function, join(types, " with "))
          : fmt::format("{} has no value for the {} that it met",
                        function.starts_with(ns::xs.iri) ? "xsd:" + local_name_of(function)
                                                         : std::string(function),
                        join(types, " and "));
}

TypeFaults::Call& TypeFaults::of(const Expression& call) {
  std::string name = call.function()->iri;
  for (const Expression& argument :
       std::span(call.arguments).first(std::min<std::size_t>(call.arguments.size(), 3)))
    name.append(" ").append(argument.constant().text()).append(argument.constant().datatype());
  return calls_[name];
}

std::vector<Diagnostic> TypeFaults::warnings() const {
  constexpr std::size_t max_warnings = 5;
  std::vector<Diagnostic> found;
  for (const auto& [name, call] : calls_) {
    if (!call.fault.empty() && (call.is_certain || !call.has_had_a_value) &&
        found.size() < max_warnings &&
        std::ranges::count(found, call.fault, &Diagnostic::message) == 0)
      found.push_back(
          {Diagnostic::Severity::warning,
           {},
           call.fault,
           "DATATYPE shows a term's type, and STR or a cast such as xsd:date changes it"});
  }
  return found;
}

}  // namespace rifd2rme::sparql
