rifd2rme_component(algebra USES engine database LINKS OpenSSL::Crypto)
