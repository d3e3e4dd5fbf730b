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

read_files(codemirror_style CM/lib/codemirror.css)
read_files(codemirror_script CM/lib/codemirror.js CM/addon/edit/matchbrackets.js)
read_files(query_style CM/addon/hint/show-hint.css query/pages.css)
read_files(query_script CM/mode/sparql/sparql.js CM/addon/hint/show-hint.js query/completion.js
  query/editor.js query/results.js)
read_files(studio_page studio/studio.html)
read_files(studio_style studio/studio.css)
read_files(studio_script CM/mode/xml/xml.js CM/mode/sql/sql.js CM/mode/turtle/turtle.js
  CM/addon/mode/simple.js studio/widgets.js studio/server.js studio/documents.js studio/reasons.js
  studio/triples.js studio/diagrams.js studio/stages.js studio/main.js)
read_files(studio_sample ${PROJECT_SOURCE_DIR}/samples/university/university.sql)
configure_file(assets.cpp.in assets.cpp @ONLY)

add_library(rifd2rme_assets STATIC ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
target_include_directories(rifd2rme_assets PUBLIC ${PROJECT_SOURCE_DIR})
