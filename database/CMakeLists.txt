rifd2rme_component(database USES kb
  LINKS ICU::i18n LibArchive::LibArchive LibXml2::LibXml2 nlohmann_json::nlohmann_json ODBC::ODBC
        simdjson::simdjson PkgConfig::MariaDB PkgConfig::OdbcInstaller PkgConfig::PostgreSQL SQLite::SQLite3)
