// Logs in to MariaDB by the attributes that its ODBC driver and MySQL's take, which a URL's
// parameters are too.
#pragma once

#include <mysql.h>

#include "database/server/connection_string.hpp"
#include "kb/support/handle.hpp"

namespace rifd2rme {

/// Attributes that only tell a driver how to behave are passed over.
Handle<MYSQL, mysql_close> log_in_to_mariadb(const ServerAddress& address);

}  // namespace rifd2rme
