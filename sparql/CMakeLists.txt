rifd2rme_component(sparql USES changes LINKS OpenSSL::Crypto nlohmann_json::nlohmann_json taocpp::pegtl)
