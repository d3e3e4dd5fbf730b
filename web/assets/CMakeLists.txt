find_path(CODEMIRROR_FOLDER lib/codemirror.js PATHS /usr/share/javascript/codemirror
  DOC "CodeMirror 5, such as npm's codemirror@5" REQUIRED)

# read_files(VARIABLE FILE...) sets the variable to the files' text. CM stands for CodeMirror's folder.
function(read_files variable)
  list(TRANSFORM ARGN REPLACE "^CM/" "${CODEMIRROR_FOLDER}/")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(whole "")
  foreach(path IN LISTS ARGN)
    file(READ ${path} text)
    string(APPEND whole "${text}\n")
  endforeach()
  set(${variable} "${whole}" PARENT_SCOPE)
endfunction()

read_files(codemirror_style CM/lib/codemirror.css CM/addon/hint/show-hint.css)
read_files(codemirror_script CM/lib/codemirror.js CM/addon/edit/matchbrackets.js CM/mode/sparql/sparql.js
  CM/addon/hint/show-hint.js sparql_completion.js)
read_files(query_style query/pages.css)
read_files(query_script query/editor.js query/results.js)
read_files(studio_page studio/studio.html)
read_files(studio_style CM/addon/dialog/dialog.css CM/addon/fold/foldgutter.css studio/studio.css)
read_files(studio_script CM/mode/xml/xml.js CM/mode/sql/sql.js CM/mode/turtle/turtle.js CM/mode/yaml/yaml.js
  CM/addon/mode/simple.js CM/addon/dialog/dialog.js CM/addon/search/searchcursor.js CM/addon/search/search.js
  CM/addon/fold/foldcode.js CM/addon/fold/foldgutter.js CM/addon/fold/xml-fold.js CM/addon/fold/indent-fold.js
  studio/widgets.js studio/server.js studio/languages.js studio/completion.js studio/documents.js
  studio/reasons.js studio/triples.js studio/diagrams.js studio/rows.js studio/rules.js studio/sparql.js
  studio/lesson.js studio/stages.js studio/main.js)

file(GLOB samples CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/docs/course/[0-9]*.md
  ${PROJECT_SOURCE_DIR}/samples/*/*.rif* ${PROJECT_SOURCE_DIR}/samples/*/*.sql
  ${PROJECT_SOURCE_DIR}/samples/*/*.ttl ${PROJECT_SOURCE_DIR}/samples/*/*.xml)
set(sample_entries "")
foreach(sample IN LISTS samples)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${sample})
  file(READ ${PROJECT_SOURCE_DIR}/${sample} text)
  string(APPEND sample_entries "    {\"${sample}\", R\"rifd2rme(${text})rifd2rme\"sv},\n")
endforeach()
configure_file(assets.cpp.in assets.cpp @ONLY)

add_library(rifd2rme_assets STATIC ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_include_directories(rifd2rme_assets PUBLIC ${PROJECT_SOURCE_DIR})
