reprise_sources(sources .)
add_library(reprise_writer STATIC ${sources})
target_link_libraries(reprise_writer PUBLIC reprise_format)
