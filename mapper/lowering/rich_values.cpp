#include "mapper/lowering/rich_values.hpp"

#include "algebra/functions/names.hpp"
#include "kb/namespaces.hpp"
#include "kb/other_datatypes.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The text of money depends on the server's locale, so the server converts it.
Expression money_as_numeric(Expression cell) {
  static const Column amount{.name = "amount", .type = "NUMERIC", .kind = SqlKind::decimal};
  static const Column amounts{.name = "amounts", .type = "NUMERIC[]", .kind = SqlKind::other};
  const std::string& type = cell.description().type;
  if (type != "MONEY" && type != "MONEY[]") return cell;
  const Column& result = type == "MONEY" ? amount : amounts;
  return {SqlExpression{{"CAST(", " AS " + result.type + ')'}, &result}, {std::move(cell)}};
}

std::string rich_datatype_of(std::string_view type) {
  const std::string_view own_name = split(type, ".").back();
  if (type == "JSON" || type == "JSONB") return ns::rdf("JSON");
  if (type.starts_with("INTERVAL")) return ns::xs("duration");
  for (const std::string_view shape : {"GEOMETRY", "GEOGRAPHY", "GEOMETRYCOLLECTION", "LINESTRING",
                                       "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON"}) {
    if (own_name == shape) return std::string(wkt_literal_iri);
  }
  return "";
}

}  // namespace

Expression items_of_array(Expression cell) {
  if (!cell.description().type.ends_with("[]")) return cell;
  cell = money_as_numeric(std::move(cell));
  const std::string& type = cell.description().type;
  Expression item_type =
      Expression::of(Value::string(std::string(trim(type.substr(0, type.find('['))))));
  return {Operator::each,
          {Expression::call(vocabulary::array_items, {std::move(cell), std::move(item_type)})}};
}

Expression rich_literal(Expression object) {
  const bool is_item =
      object.is(Operator::each) && object.arguments[0].is_call_of(vocabulary::array_items);
  if (!is_item && !object.is_cell()) return object;
  std::string datatype = rich_datatype_of(
      is_item ? object.arguments[0].arguments[1].constant().text() : object.description().type);
  if (!is_item && !object.description().rich_datatype.empty())
    datatype = object.description().rich_datatype;
  if (!datatype.empty())
    return Expression::call(vocabulary::literal,
                            {std::move(object), Expression::of(Value::iri(std::move(datatype)))});
  return is_item ? object : money_as_numeric(std::move(object));
}

}  // namespace rifd2rme
