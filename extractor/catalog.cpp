#include "extractor/catalog.hpp"

#include "database/files/file_database.hpp"
#include "database/mariadb/mariadb_database.hpp"
#include "database/odbc/odbc_database.hpp"
#include "database/postgresql/postgresql_database.hpp"
#include "database/sqlite/sqlite_database.hpp"
#include "extractor/file_schema.hpp"
#include "extractor/mariadb_catalog.hpp"
#include "extractor/odbc_catalog.hpp"
#include "extractor/postgresql_catalog.hpp"
#include "extractor/sqlite_catalog.hpp"

namespace rifd2rme {
Schema read_schema(Database& database) {
  const DatabaseOptions& options = database.options();
  if (auto* files = dynamic_cast<FileDatabase*>(&database))
    return read_file_schema(*files->catalog());
  if (auto* sqlite = dynamic_cast<SqliteDatabase*>(&database))
    return read_sqlite_schema(sqlite->connection(), options);
  if (auto* postgresql = dynamic_cast<PostgresqlDatabase*>(&database))
    return read_postgresql_schema(postgresql->session().connection(), database.dialect(), options);
  if (auto* mariadb = dynamic_cast<MariadbDatabase*>(&database))
    return read_mariadb_schema(mariadb->session().connection(), mariadb->schemas(),
                               database.dialect(), options);
  return read_standard_schema(dynamic_cast<OdbcDatabase&>(database).connection(),
                              database.dialect(), options);
}

}  // namespace rifd2rme
