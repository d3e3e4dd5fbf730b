// The two ways in which rows stream from PostgreSQL.
#pragma once

#include "database/database.hpp"
#include "database/postgresql/connection.hpp"

namespace rifd2rme {

/// By COPY, in which the server sends rows while we work on earlier ones. To stop it early is to
/// abort the transaction.
std::unique_ptr<Cursor> copy_rows(const PostgresqlConnection& connection, const Query& query);
/// Page by page, from a cursor on the server. It can be left at any row, and others can be open
/// beside it.
std::unique_ptr<Cursor> fetch_rows(const PostgresqlConnection& connection, const Query& query);

}  // namespace rifd2rme
