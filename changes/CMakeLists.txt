rifd2rme_component(changes USES mapper LINKS CURL::libcurl)
