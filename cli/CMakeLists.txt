rifd2rme_component(cli USES web LINKS Boost::program_options)
target_compile_definitions(rifd2rme_cli PUBLIC RIFD2RME_VERSION="${PROJECT_VERSION}")

add_executable(rifd2rme main.cpp)
target_link_libraries(rifd2rme PRIVATE rifd2rme_cli)
rifd2rme_strict_warnings(rifd2rme)
set_target_properties(rifd2rme PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS rifd2rme)

# The man page and the shells' completion are made from the definitions of the commands.
add_executable(rifd2rme_reference reference/reference_main.cpp)
target_link_libraries(rifd2rme_reference PRIVATE rifd2rme_cli)
rifd2rme_strict_warnings(rifd2rme_reference)
add_custom_command(OUTPUT rifd2rme.1.gz rifd2rme.bash _rifd2rme VERBATIM DEPENDS rifd2rme_reference
  COMMAND rifd2rme_reference rifd2rme.1 rifd2rme.bash _rifd2rme
  COMMAND gzip -9nf rifd2rme.1)
add_custom_target(reference ALL DEPENDS rifd2rme.1.gz)
add_dependencies(installable rifd2rme reference)

install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rifd2rme.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rifd2rme.bash RENAME rifd2rme
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# Debian's zsh looks in the first under /usr, and in the second under /usr/local.
foreach(folder vendor-completions site-functions)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_rifd2rme DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
endforeach()
