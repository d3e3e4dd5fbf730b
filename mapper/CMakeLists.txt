rifd2rme_component(mapper USES algebra extractor LINKS PkgConfig::Yaml)
