// Tells where the servers' own ODBC drivers have connected, so that we can connect there with the
// client libraries beneath them. The drivers hold whole results, and cost more for a cell than the
// server does.
#pragma once

#include <optional>

#include "database/odbc/connection.hpp"

namespace rifd2rme {

/// libpq's parameters, if the driver is psqlODBC.
std::optional<Attributes> postgresql_settings(const OdbcConnection& connection);
/// The attributes of the connection string and of its DSN, if the driver is MariaDB's or MySQL's.
std::optional<Attributes> mariadb_settings(const OdbcConnection& connection);

}  // namespace rifd2rme
