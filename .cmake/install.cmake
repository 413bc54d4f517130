# What `cmake --install` and CPack deliver. The layer installs itself, in capture/vulkan.

# ---- The program, its manual and its completion

install(TARGETS reprise)
if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT reprise.1 reprise.bash DEPENDS reprise VERBATIM
        COMMAND reprise help --man > reprise.1
        COMMAND reprise help --bash-completion > reprise.bash)
    add_custom_target(reprise_manual ALL DEPENDS reprise.1 reprise.bash)
    add_dependencies(reprise_product reprise_manual)
    install(FILES ${PROJECT_BINARY_DIR}/reprise.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${PROJECT_BINARY_DIR}/reprise.bash RENAME reprise
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/reprise)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/reprise)

# ---- The libraries and their headers

install(TARGETS reprise_shared)
install(DIRECTORY format/include/ capture/include/ TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/generated/reprise/opcodes.h
    DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/reprise)

# The static library is one object whose private names are local, so that none of them can clash
# with a name of the program that links it.
set(parts reprise_device reprise_diff reprise_inspect reprise_writer reprise_replay reprise_format)
list(TRANSFORM parts REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
add_custom_command(OUTPUT libreprise.a BYPRODUCTS reprise.o VERBATIM COMMAND_EXPAND_LISTS
    DEPENDS ${parts} reprise_golden $<TARGET_OBJECTS:reprise_golden>
    COMMAND ${CMAKE_LINKER} -r -o reprise.o $<TARGET_OBJECTS:reprise_golden> --whole-archive ${archives}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden reprise.o
    COMMAND ${CMAKE_COMMAND} -E rm -f libreprise.a
    COMMAND ${CMAKE_AR} rcs libreprise.a reprise.o)
add_custom_target(reprise_static ALL DEPENDS libreprise.a)
add_dependencies(reprise_product reprise_static)
install(FILES ${PROJECT_BINARY_DIR}/libreprise.a TYPE LIB)

# ---- How other builds find them. Each file finds the rest from its own place.

set(static_needs zstd xxhash png spirv-cross-c-shared SPIRV-Tools stdc++ pthread m)
list(JOIN static_needs " -l" static_flags)
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH bin_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_BINDIR})

include(CMakePackageConfigHelpers)
configure_file(.cmake/reprise.pc.in package/reprise.pc @ONLY)
configure_file(.cmake/RepriseConfig.cmake.in package/RepriseConfig.cmake @ONLY)
write_basic_package_version_file(package/RepriseConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/reprise.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${PROJECT_BINARY_DIR}/package/RepriseConfig.cmake
    ${PROJECT_BINARY_DIR}/package/RepriseConfigVersion.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/Reprise)

# ---- cpack

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME reprise)
set(CPACK_PACKAGE_CONTACT "The Reprise contributors")
set(CPACK_PACKAGE_DESCRIPTION "Captures a Vulkan program or a test suite, replays it bit for bit
on the CPU, and names the command at which two runs part.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libvulkan1")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libzstd-dev, libxxhash-dev, libpng-dev, libspirv-cross-c-shared-dev, spirv-tools")
include(CPack)
