reprise_sources(sources .)
add_library(reprise_inspect STATIC ${sources})
target_link_libraries(reprise_inspect PUBLIC reprise_replay PRIVATE PkgConfig::SPIRV_CROSS)
