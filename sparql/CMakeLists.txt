rifd2rme_component(sparql USES changes LINKS nlohmann_json::nlohmann_json taocpp::pegtl)
