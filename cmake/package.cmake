# What is installed beside the program and the library, and the Debian package.
install(DIRECTORY samples DESTINATION ${CMAKE_INSTALL_DATADIR}/rifd2rme USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The program holds CodeMirror, whose licence has to go with it.
file(READ LICENSE copyright)
find_file(CODEMIRROR_LICENSE NAMES LICENSE copyright NO_DEFAULT_PATH
  PATHS ${CODEMIRROR_FOLDER} /usr/share/doc/libjs-codemirror)
if(CODEMIRROR_LICENSE)
  file(READ ${CODEMIRROR_LICENSE} notice)
  string(APPEND copyright "\nThe program includes CodeMirror, under these terms:\n\n${notice}")
endif()
file(CONFIGURE OUTPUT copyright CONTENT "@copyright@" @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
# Debian demands an address. The project has none, so this is one that cannot exist.
set(RIFD2RME_MAINTAINER "The rifd2rme authors <nobody@rifd2rme.invalid>" CACHE STRING "The maintainer that the package names")
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "${RIFD2RME_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION "rifd2rme maps SQLite, PostgreSQL, MariaDB, ODBC sources and files to RDF, by
RIF-PRD rules, R2RML, RML or the Direct Mapping. It writes deltas, answers
SPARQL, and explains each triple. The package has the program, and a C++
library.")

# What only the Debian package has.
set(debian ${PROJECT_BINARY_DIR}/debian)
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${debian}/changelog "rifd2rme (${PROJECT_VERSION}) unstable; urgency=medium

  * Built from the project's repository, whose history lists the changes.

 -- ${RIFD2RME_MAINTAINER}  ${now}
")
execute_process(COMMAND gzip -9nf ${debian}/changelog COMMAND_ERROR_IS_FATAL ANY)
install(FILES ${debian}/changelog.gz DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT debian EXCLUDE_FROM_ALL)
install(FILES cmake/lintian-overrides RENAME rifd2rme DESTINATION ${CMAKE_INSTALL_DATADIR}/lintian/overrides
  COMPONENT debian EXCLUDE_FROM_ALL)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};rifd2rme;Unspecified;/;${PROJECT_BINARY_DIR};rifd2rme;debian;/")
file(WRITE ${debian}/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${debian}/triggers)

set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# These are loaded or run only when they are needed.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "odbc-mariadb, odbc-postgresql")
include(CPack)
