rifd2rme_component(kb
  LINKS fmt::fmt ICU::uc PkgConfig::Serd PkgConfig::xxHash PkgConfig::Zstd Threads::Threads ZLIB::ZLIB)
