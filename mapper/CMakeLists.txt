rifd2rme_component(mapper USES algebra extractor)
