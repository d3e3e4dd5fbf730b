#include "database/sqlite/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "database/cell.hpp"
#include "database/sqlite/connection.hpp"
#include "kb/iri.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme {
namespace {

using SqliteArguments = std::span<sqlite3_value* const>;

std::string_view bytes_of(sqlite3_value* value) {
  const void* bytes = sqlite3_value_type(value) == SQLITE_BLOB ? sqlite3_value_blob(value)
                                                               : sqlite3_value_text(value);
  return {static_cast<const char*>(bytes), static_cast<std::size_t>(sqlite3_value_bytes(value))};
}

void give_text(sqlite3_context* context, std::string_view text) {
  sqlite3_result_text64(context, text.empty() ? "" : text.data(), text.size(), SQLITE_TRANSIENT,
                        SQLITE_UTF8);  // NOLINT: SQLite's macro
}

void digest(sqlite3_context* context, SqliteArguments values) {
  std::string all;
  for (sqlite3_value* value : values) {
    const int storage = sqlite3_value_type(value);
    const std::string text =
        storage == SQLITE_FLOAT ? fmt::format("{}", sqlite3_value_double(value)) : "";
    const auto* bytes = static_cast<const char*>(sqlite3_value_blob(value));
    const std::string_view own(bytes, static_cast<std::size_t>(sqlite3_value_bytes(value)));
    all += fmt::format("{} {} {}{}", storage, own.size(), own, text);
  }
  give_text(context, text_hash(all).substr(0, 24));
}

void lexical_form(sqlite3_context* context, SqliteArguments given) {
  const int kind = std::clamp(sqlite3_value_int(given[1]), 0, static_cast<int>(SqlKind::other));
  Cell cell;
  read_cell(given[0], cell);
  NaturalLiteral literal;
  literal.assign(cell, {.kind = static_cast<SqlKind>(kind)});
  give_text(context, literal.lexical());
}

std::optional<Moment> read_moment(std::string_view text, MomentReading reading) {
  if (reading == MomentReading::date) return parse_moment(text, Datatype::date, TimeSyntax::sql);
  if (reading == MomentReading::timestamp) {
    std::optional<Moment> moment = parse_moment(text, Datatype::date_time, TimeSyntax::sql);
    if (moment) moment->move_to_utc();
    return moment;
  }
  if (const auto day = parse_moment(trim(text), Datatype::date, TimeSyntax::sql)) return day;
  std::optional<Moment> moment = parse_moment(trim(text), Datatype::date_time, TimeSyntax::sql);
  if (moment && reading == MomentReading::declared_timestamp) moment->move_to_utc();
  const bool loses_its_time =
      moment && reading == MomentReading::declared_date &&
      (moment->local_seconds() % seconds_a_day != 0 || !moment->fraction.empty());
  return loses_its_time ? std::nullopt : moment;
}

std::optional<Moment> given_moment(SqliteArguments given) {
  if (sqlite3_value_type(given[0]) != SQLITE_TEXT) return std::nullopt;
  return read_moment(bytes_of(given[0]),
                     static_cast<MomentReading>(std::clamp(sqlite3_value_int(given[1]), 0, 4)));
}

// The blob has the seconds in UTC, most significant byte first, and the digits of the fraction.
void moment(sqlite3_context* context, SqliteArguments given) {
  constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;
  const std::optional<Moment> read = given_moment(given);
  if (!read) return;
  const std::int64_t seconds = read->local_seconds() - (std::int64_t{60} * read->zone.value_or(0));
  std::string key;
  for (std::size_t byte = sizeof seconds; byte-- > 0;)
    key += static_cast<char>((static_cast<std::uint64_t>(seconds) ^ sign_bit) >> (8 * byte));
  key += read->fraction;
  sqlite3_result_blob64(context, key.data(), key.size(),
                        SQLITE_TRANSIENT);  // NOLINT: SQLite's macro
}

void part_of_moment(sqlite3_context* context, SqliteArguments given) {
  const std::optional<Moment> read = given_moment(given);
  if (!read) return;
  const std::array<std::int64_t, 5> parts{read->year, read->month, read->day, read->hour,
                                          read->minute};
  sqlite3_result_int64(
      context, parts.at(static_cast<std::size_t>(std::clamp(sqlite3_value_int(given[2]), 0, 4))));
}

void iri_safe_text(sqlite3_context* context, SqliteArguments given) {
  const std::string_view text = bytes_of(given[0]);
  give_text(context, is_utf8(text) ? iri_safe(text) : text);
}

// SQLite's own functions stop at a NUL.
void length(sqlite3_context* context, SqliteArguments given) {
  sqlite3_result_int64(context, static_cast<std::int64_t>(count_characters(bytes_of(given[0]))));
}

void ends_with(sqlite3_context* context, SqliteArguments given) {
  sqlite3_result_int(context, static_cast<int>(bytes_of(given[0]).ends_with(bytes_of(given[1]))));
}

/// With -1 for `arity`, it takes any number of arguments, and sees those that are NULL.
template <void (*compute)(sqlite3_context*, SqliteArguments), int arity>
void add(sqlite3* database, const char* name) {
  const auto call = [](sqlite3_context* context, int count, sqlite3_value** values) {
    const SqliteArguments given(values, static_cast<std::size_t>(count));
    const auto is_null = [](sqlite3_value* value) {
      return sqlite3_value_type(value) == SQLITE_NULL;
    };
    try {
      if (arity < 0 || std::ranges::none_of(given, is_null)) compute(context, given);
    } catch (const std::bad_alloc&) {
      sqlite3_result_error_nomem(context);
    }
  };
  sqlite3_create_function_v2(database, name, arity, SQLITE_UTF8 | SQLITE_DETERMINISTIC, nullptr,
                             call, nullptr, nullptr, nullptr);
}

}  // namespace

void add_own_functions(sqlite3* database) {
  add<digest, -1>(database, "rifd2rme_digest");
  add<lexical_form, 2>(database, "rifd2rme_lexical_form");
  add<moment, 2>(database, "rifd2rme_moment");
  add<part_of_moment, 3>(database, "rifd2rme_part_of_moment");
  add<iri_safe_text, 1>(database, "rifd2rme_iri_safe");
  add<length, 1>(database, "rifd2rme_length");
  add<ends_with, 2>(database, "rifd2rme_ends_with");
}

}  // namespace rifd2rme
