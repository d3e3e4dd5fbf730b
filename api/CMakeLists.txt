include(CMakePackageConfigHelpers)

# A shared library spares its users the development files of all that is beneath it.
rifd2rme_component(api USES sparql)
add_library(rifd2rme_library SHARED $<TARGET_OBJECTS:rifd2rme_api>)
add_dependencies(rifd2rme_library rifd2rme_api)
target_link_libraries(rifd2rme_library PRIVATE rifd2rme_sparql)
target_link_options(rifd2rme_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_compile_features(rifd2rme_library INTERFACE cxx_std_17)
# Raise SOVERSION when Job gains a member.
set_target_properties(rifd2rme_library PROPERTIES
  OUTPUT_NAME rifd2rme EXPORT_NAME rifd2rme VERSION ${PROJECT_VERSION} SOVERSION 1)
add_dependencies(installable rifd2rme_library)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rifd2rme)
install(TARGETS rifd2rme_library EXPORT rifd2rme INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES rifd2rme.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/rifd2rme)
install(EXPORT rifd2rme NAMESPACE rifd2rme:: FILE rifd2rme-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(rifd2rme-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/rifd2rme-config-version.cmake DESTINATION ${package_folder})
