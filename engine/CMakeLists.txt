rifd2rme_component(engine USES kb rules LINKS XercesC::XercesC ICU::i18n PkgConfig::GMP PkgConfig::Raptor)
