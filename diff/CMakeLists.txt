reprise_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/golden/[^/]*$")
add_library(reprise_diff STATIC ${sources})
target_link_libraries(reprise_diff PUBLIC reprise_inspect)
reprise_embed_text(reprise_diff report/report.css report/report.js)

add_subdirectory(golden)
