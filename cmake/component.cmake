# rifd2rme_component(NAME [USES FOLDER...] [LINKS LIBRARY...]) makes the library rifd2rme_NAME from
# the current folder. Its files may include only those of the folders that it uses, and that those use.
function(rifd2rme_component name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "USES;LINKS")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp *.hpp)
  set(sources ${files})
  list(FILTER sources EXCLUDE REGEX "[/_]main\\.cpp$")
  add_library(rifd2rme_${name} STATIC ${sources})
  target_include_directories(rifd2rme_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(rifd2rme_${name} PUBLIC ${given_LINKS})
  rifd2rme_strict_warnings(rifd2rme_${name})

  set(allowed ${name})
  foreach(folder IN LISTS given_USES)
    # This fails for a folder that comes later, whose target is not there yet.
    get_target_property(beneath rifd2rme_${folder} RIFD2RME_FOLDERS)
    list(APPEND allowed ${beneath})
    target_link_libraries(rifd2rme_${name} PUBLIC rifd2rme_${folder})
  endforeach()
  list(REMOVE_DUPLICATES allowed)
  set_target_properties(rifd2rme_${name} PROPERTIES RIFD2RME_FOLDERS "${allowed}")
  list(JOIN allowed "," allowed)
  set(check ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake)
  add_custom_command(OUTPUT includes.checked DEPENDS ${files} ${check} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DFOLDER=${name} -DALLOWED=${allowed} -P ${check}
    COMMAND ${CMAKE_COMMAND} -E touch includes.checked
    COMMENT "Checking what ${name}/ includes")
  # As a source of the library, it would hold up its compiling until all beneath it were linked.
  add_custom_target(includes_of_${name} DEPENDS includes.checked)
  add_dependencies(rifd2rme_${name} includes_of_${name})
endfunction()

function(rifd2rme_strict_warnings target)
  # Aggregates here give their members defaults, so an initializer may leave members out.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wno-missing-field-initializers
    $<$<BOOL:${RIFD2RME_WERROR}>:-Werror>)
endfunction()
