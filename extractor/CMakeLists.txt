rifd2rme_component(extractor USES database)
