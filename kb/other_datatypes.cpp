#include "kb/other_datatypes.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The g types are parts of a date, so the missing parts are filled in, before any time zone.
bool is_part_of_date(std::string_view start, std::string_view text, std::string_view end) {
  std::size_t zone = text.ends_with('Z') ? text.size() - 1 : text.size();
  if (text.size() > 6 && text[text.size() - 3] == ':') zone = text.size() - 6;
  return is_valid_lexical(
      std::string(start).append(text.substr(0, zone)).append(end).append(text.substr(zone)),
      Datatype::date);
}

bool is_nc_name(std::string_view text) { return is_valid_lexical(text, Datatype::nc_name); }
bool is_nc_names(std::string_view text) {
  return std::ranges::all_of(split(text, " "), is_nc_name);
}
bool is_qualified_name(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ":");
  return parts.size() <= 2 && std::ranges::all_of(parts, is_nc_name);
}

// 1972 is a leap year, and December has 31 days.
constexpr std::array<std::pair<std::string_view, LexicalCheck>, 13> xsd_checks{{
    {"gYear", [](std::string_view text) { return is_part_of_date("", text, "-01-01"); }},
    {"gYearMonth", [](std::string_view text) { return is_part_of_date("", text, "-01"); }},
    {"gMonth",
     [](std::string_view text) {
       return text.starts_with("--") && is_part_of_date("1972", text.substr(1), "-01");
     }},
    {"gMonthDay",
     [](std::string_view text) {
       return text.starts_with("--") && is_part_of_date("1972", text.substr(1), "");
     }},
    {"gDay",
     [](std::string_view text) {
       return text.starts_with("---") && is_part_of_date("1972-12", text.substr(2), "");
     }},
    {"QName", is_qualified_name},
    {"NOTATION", is_qualified_name},
    {"ID", is_nc_name},
    {"IDREF", is_nc_name},
    {"ENTITY", is_nc_name},
    {"IDREFS", is_nc_names},
    {"ENTITIES", is_nc_names},
    {"NMTOKENS",
     [](std::string_view text) {
       return std::ranges::all_of(split(text, " "), [](std::string_view item) {
         return is_valid_lexical(item, Datatype::nm_token);
       });
     }},
}};

}  // namespace

LexicalCheck check_of_xsd_datatype(std::string_view iri) {
  for (const auto& [name, check] : xsd_checks) {
    if (ns::xs.has(name, iri)) return check;
  }
  return nullptr;
}

LexicalCheck check_of_other_datatype(std::string_view iri) {
  return iri == wkt_literal_iri ? is_wkt : check_of_xsd_datatype(iri);
}

std::vector<std::string> xsd_datatype_names() {
  std::vector<std::string> names;
  for (const DatatypeInfo& info : known_datatypes()) {
    if (datatype_iri(info.type).starts_with(ns::xs.iri)) names.emplace_back(info.name);
  }
  for (const auto& [name, check] : xsd_checks) names.emplace_back(name);
  return names;
}

bool is_wkt(std::string_view text) {
  constexpr std::array<std::string_view, 11> types{"point",
                                                   "linestring",
                                                   "polygon",
                                                   "multi",
                                                   "geometrycollection",
                                                   "circularstring",
                                                   "compoundcurve",
                                                   "curvepolygon",
                                                   "polyhedralsurface",
                                                   "tin",
                                                   "triangle"};
  text = trim(text);
  if (text.starts_with('<')) text = trim(text.substr(text.find('>') + 1));
  const std::string start = ascii_lower(text.substr(0, 20));
  const bool is_closed = text.ends_with(')')
                             ? std::ranges::count(text, '(') == std::ranges::count(text, ')')
                             : ascii_lower(text).ends_with("empty");
  return text.empty() || (is_closed && std::ranges::any_of(types, [&](std::string_view type) {
                            return start.starts_with(type);
                          }));
}

}  // namespace rifd2rme
