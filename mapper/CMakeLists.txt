rifd2rme_component(mapper USES engine extractor)
