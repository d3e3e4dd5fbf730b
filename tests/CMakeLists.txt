find_package(doctest REQUIRED)

# Tests are many and quick, so the time that counts is the compiler's.
string(APPEND CMAKE_CXX_FLAGS_RELEASE " -O0")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC rifd2rme_web)
target_compile_definitions(test_support PRIVATE
  RIFD2RME_SOURCE="${PROJECT_SOURCE_DIR}" RIFD2RME_PROGRAM="$<TARGET_FILE:rifd2rme>")
add_dependencies(test_support rifd2rme)

add_library(fuzz_targets STATIC fuzz/targets.cpp fuzz/data_files.cpp fuzz/documents.cpp
  fuzz/small_texts.cpp fuzz/stored_files.cpp)
target_link_libraries(fuzz_targets PUBLIC test_support)
if(RIFD2RME_FUZZ)
  add_executable(fuzzer fuzz/libfuzzer_main.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzzer OBJECT fuzz/libfuzzer_main.cpp)
endif()
target_link_libraries(fuzzer PRIVATE fuzz_targets)

# Each file of these folders is one test to CTest.
file(GLOB doctest_sources CONFIGURE_DEPENDS unit/*.cpp property/*.cpp)
add_executable(unit_tests doctest_main.cpp ${doctest_sources})
set_source_files_properties(doctest_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(unit_tests PRIVATE fuzz_targets doctest::doctest)
foreach(source IN LISTS doctest_sources)
  if(source MATCHES "/(unit|property)/([a-z0-9_]+)_test\\.cpp$")
    set(name ${CMAKE_MATCH_1}/${CMAKE_MATCH_2})
    add_test(NAME ${name} COMMAND unit_tests --source-file=*/${name}_test.cpp)
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "assertions: +0 \\|")
  endif()
endforeach()

set(with_servers ${CMAKE_CURRENT_SOURCE_DIR}/with-servers)

foreach(server postgresql mariadb)
  foreach(name changes data_rules explain live_query planner)
    add_test(NAME property/${name}-${server}
      COMMAND ${with_servers} ${server} $<TARGET_FILE:unit_tests> --source-file=*/${name}_test.cpp)
  endforeach()
endforeach()

# These need the system's own Python, for which the client and the browser's driver are installed.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(name protocol clients refresh pages studio manual)
  add_test(NAME server/${name} COMMAND ${SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/server/${name}_test.py)
  set_tests_properties(server/${name} PROPERTIES ENVIRONMENT RIFD2RME_PROGRAM=$<TARGET_FILE:rifd2rme>)
endforeach()

if(RIFD2RME_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  foreach(name mapping frames threads notebooks shapes)
    add_test(NAME python/${name} COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/python/${name}_test.py)
    list(APPEND python_tests python/${name})
  endforeach()
  add_test(NAME python/postgresql
    COMMAND ${with_servers} postgresql ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/python/postgresql_test.py)
  set_tests_properties(${python_tests} python/postgresql PROPERTIES TIMEOUT 300
    ENVIRONMENT "RIFD2RME_PROGRAM=$<TARGET_FILE:rifd2rme>;PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1")
endif()

# A case is a folder of inputs with a transcript. The manual's examples are transcripts too.
add_executable(transcript_runner transcript_runner.cpp)
target_link_libraries(transcript_runner PRIVATE test_support)
file(GLOB transcripts CONFIGURE_DEPENDS cases/*/test.md)
foreach(transcript IN LISTS transcripts)
  string(REGEX REPLACE ".*/(cases/[^/]+)/test\\.md$" "\\1" name ${transcript})
  # A line such as "Servers: postgresql,mariadb" asks for them.
  file(STRINGS ${transcript} servers REGEX "^Servers: " LIMIT_COUNT 1)
  string(REPLACE "Servers: " "${with_servers};" servers "${servers}")
  add_test(NAME ${name} COMMAND ${servers} $<TARGET_FILE:transcript_runner>
    ${transcript} ${CMAKE_CURRENT_SOURCE_DIR}/${name})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md
  ${PROJECT_SOURCE_DIR}/docs/course/*.md)
foreach(page IN LISTS pages)
  file(STRINGS ${page} examples REGEX "^```console")
  get_filename_component(name ${page} NAME_WE)
  if(examples)
    add_test(NAME docs/${name} COMMAND transcript_runner ${page} ${PROJECT_SOURCE_DIR}/samples)
  endif()
endforeach()

file(GLOB conformance_sources CONFIGURE_DEPENDS conformance/*.cpp)
add_executable(conformance_runner ${conformance_sources})
target_link_libraries(conformance_runner PRIVATE test_support nlohmann_json::nlohmann_json)
add_test(NAME w3c/sparql COMMAND conformance_runner sparql-syntax sparql-evaluation sparql-live)
add_test(NAME w3c/rif COMMAND conformance_runner rif-xml rif-presentation)
add_test(NAME w3c/entailment COMMAND conformance_runner entailment-rdfs entailment-owl rdf-xml)
add_test(NAME w3c/rml COMMAND conformance_runner rml-core rml-functions rml-files yarrrml-twins)
foreach(database sqlite odbc)
  add_test(NAME w3c/${database} COMMAND conformance_runner direct-${database} r2rml-${database})
endforeach()
foreach(server postgresql mariadb)
  add_test(NAME w3c/${server} COMMAND ${with_servers} ${server} $<TARGET_FILE:conformance_runner>
    direct-${server} r2rml-${server} rml-${server} obda-${server})
endforeach()
set_tests_properties(w3c/entailment w3c/rif w3c/rml w3c/sparql w3c/sqlite w3c/odbc w3c/postgresql w3c/mariadb
  PROPERTIES SKIP_RETURN_CODE 77)

# The example is built against an installation by cases/install. Here it is only linted.
add_library(embedding_example OBJECT ${PROJECT_SOURCE_DIR}/samples/embedding/count_triples.cpp)
configure_file(${PROJECT_SOURCE_DIR}/api/rifd2rme.hpp include/rifd2rme/rifd2rme.hpp COPYONLY)
target_include_directories(embedding_example SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/include)

# The benchmark builds this itself, optimised. Here it is only kept compiling and linted.
add_executable(floor bench/floor.cpp)
target_link_libraries(floor PRIVATE SQLite::SQLite3)
