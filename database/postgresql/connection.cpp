#include "database/postgresql/connection.hpp"

#include <fmt/format.h>

#include <array>
#include <stdexcept>

#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string error_field(const PGresult* result, int field) {
  const char* text = PQresultErrorField(result, field);
  return text == nullptr ? "" : text;
}

std::string text_of(const Parameter& parameter) {
  std::string text = numeral_of(parameter);
  if (const auto* own = std::get_if<std::string>(&parameter)) text = *own;
  if (const auto* bytes = std::get_if<std::vector<char>>(&parameter))
    append_hex(text.append("\\x"), {bytes->data(), bytes->size()});
  return text;
}

Handle<PGconn, PQfinish> log_in(const Attributes& settings) {
  const std::string patience = std::to_string(ServerConnection::seconds_to_log_in);
  std::vector<const char*> keys{"fallback_application_name", "connect_timeout"};
  std::vector<const char*> values{"rifd2rme", patience.c_str()};
  for (const auto& [key, value] : settings) {
    if (value.empty() || key == PostgresqlConnection::first_statements) continue;
    keys.push_back(key.c_str());
    values.push_back(value.c_str());
  }
  keys.insert(keys.end(), {"client_encoding", nullptr});
  values.insert(values.end(), {"UTF8", nullptr});
  return Handle<PGconn, PQfinish>(PQconnectdbParams(keys.data(), values.data(), 0));
}

}  // namespace

Attributes read_libpq_parameters(const std::string& text) {
  const Handle<PQconninfoOption, PQconninfoFree> options(PQconninfoParse(text.c_str(), nullptr));
  if (!options) throw Error("libpq cannot read the parameters in pqopt");
  Attributes parameters;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val != nullptr) parameters.emplace_back(option->keyword, option->val);
  }
  return parameters;
}

PostgresqlConnection::PostgresqlConnection(ServerAddress address)
    : address_(std::move(address)), handle_(log_in(address_.settings)) {
  if (PQstatus(handle()) != CONNECTION_OK)
    throw Error(fmt::format("cannot connect to {}: {}", address_.name,
                            on_one_line(PQerrorMessage(handle()))));
  canceller_.reset(PQgetCancel(handle()));
  PQsetNoticeReceiver(
      handle(),
      [](void* self, const PGresult* notice) {
        const auto& connection = *static_cast<const PostgresqlConnection*>(self);
        if (connection.keeps_warnings_)
          connection.note_warning(on_one_line(error_field(notice, PG_DIAG_MESSAGE_PRIMARY)));
      },
      this);
  for (const auto& [key, value] : address_.settings) {
    if (key == first_statements && !value.empty()) execute(value);
  }
}

PostgresqlResult PostgresqlConnection::checked(PGresult* result) const {
  PostgresqlResult owned(result);
  if (PQresultStatus(result) != PGRES_FATAL_ERROR && PQresultStatus(result) != PGRES_BAD_RESPONSE)
    return owned;
  stop_if_cancelled();
  std::string message = error_field(result, PG_DIAG_MESSAGE_PRIMARY);
  if (message.empty()) message = PQerrorMessage(handle());
  if (const std::string detail = error_field(result, PG_DIAG_MESSAGE_DETAIL); !detail.empty())
    message += " DETAIL: " + detail;
  const std::string state = error_field(result, PG_DIAG_SQLSTATE);
  DatabaseError::Cause cause = cause_of_state(state);
  if (cause == DatabaseError::Cause::lost_connection || PQstatus(handle()) != CONNECTION_OK)
    throw lost_connection(address_.name, on_one_line(message));
  // A second statement is the one error of syntax that has no place.
  if (state == "42601" && error_field(result, PG_DIAG_SOURCE_FUNCTION) == "exec_parse_message")
    cause = DatabaseError::Cause::not_a_query;
  throw DatabaseError(cause, on_one_line(message));
}

void PostgresqlConnection::cancel() const {
  constexpr int size = 256;
  std::array<char, size> reason{};
  PQcancel(canceller_.get(), reason.data(), size);
}

PostgresqlResult PostgresqlConnection::run(const std::string& sql) const {
  // libpq would drop the rest of its rows.
  if (PQtransactionStatus(handle()) == PQTRANS_ACTIVE)
    throw std::logic_error("a COPY is still under way");
  refuse_nul(sql);
  const OnCancellation cancellable([this] { cancel(); });
  return checked(PQexec(handle(), sql.c_str()));
}

PostgresqlResult PostgresqlConnection::run(const std::string& sql,
                                           const Parameters& parameters) const {
  constexpr Oid bigint = 20;
  constexpr Oid float8 = 701;
  constexpr Oid by_context = 0;
  std::vector<std::string> texts;
  std::vector<Oid> types;
  for (const Parameter& parameter : parameters) {
    refuse_nul(texts.emplace_back(text_of(parameter)));
    types.push_back(std::holds_alternative<std::int64_t>(parameter)
                        ? bigint
                        : (std::holds_alternative<double>(parameter) ? float8 : by_context));
  }
  std::vector<const char*> values(texts.size());
  std::ranges::transform(texts, values.begin(), &std::string::c_str);
  refuse_nul(sql);
  const OnCancellation cancellable([this] { cancel(); });
  return checked(PQexecParams(handle(), sql.c_str(), static_cast<int>(values.size()), types.data(),
                              values.data(), nullptr, nullptr, 0));
}

std::vector<PostgresqlResult> PostgresqlConnection::in_one_trip(
    const std::vector<PostgresqlRequest>& requests) const {
  using Kind = PostgresqlRequest::Kind;
  for (const PostgresqlRequest& request : requests) refuse_nul(request.sql);
  const auto require = [&](bool has_worked) {
    if (!has_worked) throw lost_connection(address_.name, on_one_line(PQerrorMessage(handle())));
  };
  const OnCancellation cancellable([this] { cancel(); });
  require(PQenterPipelineMode(handle()) != 0);
  for (const auto& [kind, sql] : requests) {
    if (kind == Kind::run)
      require(PQsendQueryParams(handle(), sql.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 0) !=
              0);
    if (kind == Kind::parse) require(PQsendPrepare(handle(), "", sql.c_str(), 0, nullptr) != 0);
    if (kind == Kind::describe_parsed) require(PQsendDescribePrepared(handle(), "") != 0);
  }
  require(PQpipelineSync(handle()) != 0);
  std::vector<PostgresqlResult> results(requests.size());
  for (PostgresqlResult& result : results) {
    result.reset(PQgetResult(handle()));
    // A null ends the results of each request.
    while (PQstatus(handle()) == CONNECTION_OK && PostgresqlResult(PQgetResult(handle()))) {
    }
    if (PQstatus(handle()) != CONNECTION_OK) checked(result.release());
  }
  checked(PQgetResult(handle()));
  require(PQexitPipelineMode(handle()) != 0);
  return results;
}

std::string PostgresqlConnection::with_literals(const Query& query) const {
  std::string sql;
  std::size_t copied = 0;
  for (std::size_t i = 0; i < query.parameters.size(); ++i) {
    const Parameter& parameter = query.parameters[i];
    const std::string text = text_of(parameter);
    refuse_nul(text);
    const Handle<char, PQfreemem> literal(PQescapeLiteral(handle(), text.data(), text.size()));
    if (!literal) throw Error(on_one_line(PQerrorMessage(handle())));
    const auto [start, end] = query.placeholders[i];
    sql.append(query.sql, copied, start - copied).append(literal.get());
    if (std::holds_alternative<std::int64_t>(parameter)) sql += "::bigint";
    if (std::holds_alternative<double>(parameter)) sql += "::float8";
    copied = end;
  }
  return sql.append(query.sql, copied);
}

TextRows PostgresqlConnection::rows(const std::string& sql) const {
  const PostgresqlResult result = run(sql);
  TextRows found;
  for (int row = 0; row < PQntuples(result.get()); ++row) {
    std::vector<std::string>& values = found.emplace_back();
    for (int column = 0; column < PQnfields(result.get()); ++column)
      values.emplace_back(PQgetvalue(result.get(), row, column));
  }
  return found;
}

}  // namespace rifd2rme
