add_subdirectory(assets)
rifd2rme_component(web USES api LINKS rifd2rme_assets PkgConfig::httplib)
