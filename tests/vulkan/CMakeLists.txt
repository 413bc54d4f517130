pkg_check_modules(VULKAN REQUIRED IMPORTED_TARGET vulkan)
pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb)

reprise_sources(sources harness)
add_library(vulkan_harness STATIC ${sources})
target_include_directories(vulkan_harness PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(vulkan_harness PUBLIC PkgConfig::VULKAN PkgConfig::XCB Threads::Threads)

reprise_sources(sources cases)
file(GLOB shaders CONFIGURE_DEPENDS cases/shaders/*)
add_executable(vulkan_cases ${sources})
target_link_libraries(vulkan_cases PRIVATE vulkan_harness)
set_target_properties(vulkan_cases PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
reprise_embed_shaders(vulkan_cases ${shaders})

reprise_add_tests(vulkan)
target_sources(test_vulkan PRIVATE ${PROJECT_SOURCE_DIR}/capture/vulkan/memory/range_set.c
    ${PROJECT_SOURCE_DIR}/capture/vulkan/loader/handle_table.c)
add_dependencies(test_vulkan vulkan_cases VkLayer_reprise reprise)
