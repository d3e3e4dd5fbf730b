add_subdirectory(assets)
rifd2rme_component(publish USES mapper
  LINKS rifd2rme_assets CURL::libcurl PkgConfig::httplib OpenSSL::Crypto
        nlohmann_json::nlohmann_json taocpp::pegtl)
