rifd2rme_component(database USES kb
  LINKS ODBC::ODBC PkgConfig::MariaDB PkgConfig::OdbcInstaller PkgConfig::PostgreSQL SQLite::SQLite3)
