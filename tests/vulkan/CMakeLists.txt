pkg_check_modules(VULKAN REQUIRED IMPORTED_TARGET vulkan)
pkg_check_modules(XCB REQUIRED IMPORTED_TARGET xcb)

reprise_sources(sources harness)
add_library(vulkan_harness STATIC ${sources})
target_include_directories(vulkan_harness PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(vulkan_harness PUBLIC PkgConfig::VULKAN PkgConfig::XCB Threads::Threads)
