include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_custom_command(OUTPUT constaudit.1.gz constaudit.bash
  COMMAND constaudit --generate man > constaudit.1
  COMMAND gzip -9nf constaudit.1
  COMMAND constaudit --generate bash > constaudit.bash
  DEPENDS constaudit)
add_custom_target(manual ALL DEPENDS constaudit.1.gz constaudit.bash)

if(SKBUILD)  # a wheel takes only the component `python`
  install(TARGETS constaudit RUNTIME DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python)
  set_target_properties(constaudit PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
else()
  install(TARGETS constaudit)
endif()
install(FILES "${PROJECT_BINARY_DIR}/constaudit.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${PROJECT_BINARY_DIR}/constaudit.bash" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME constaudit)
install(FILES packaging/constaudit.service packaging/constaudit.timer packaging/constaudit-user.service
  DESTINATION lib/systemd/system)
install(FILES packaging/sysusers.conf DESTINATION lib/sysusers.d RENAME constaudit.conf)
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(DIRECTORY docs examples DESTINATION "${CMAKE_INSTALL_DOCDIR}")
install(FILES data/sources.catalogue DESTINATION "${CMAKE_INSTALL_DOCDIR}/data")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/constaudit")
install(TARGETS constaudit_library EXPORT constaudit INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY library/include/ TYPE INCLUDE)
install(EXPORT constaudit NAMESPACE constaudit:: FILE constauditConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file(constauditConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/constauditConfigVersion.cmake" DESTINATION "${package_folder}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The constaudit maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It proves whether a table is valid as printed, tells over-rounding from error,\nand gives a replacement that is valid as printed.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What dpkg-shlibdeps cannot see: the libraries loaded on first use, a child process, and the report's fonts.
constaudit_lazy_packages(lazy_packages)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  ${lazy_packages} ca-certificates poppler-utils fonts-dejavu-core fonts-linuxlibertine)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "sqlite3, python3-pandas, python3-uncertainties")
file(WRITE "${PROJECT_BINARY_DIR}/shlibs" "libconstaudit ${PROJECT_VERSION_MAJOR} constaudit (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/shlibs" "${PROJECT_SOURCE_DIR}/packaging/triggers")
set(CPACK_POST_BUILD_SCRIPTS "${PROJECT_SOURCE_DIR}/cmake/DropLdconfigScripts.cmake")
include(CPack)
