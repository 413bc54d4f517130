reprise_sources(sources .)
add_library(reprise_inspect STATIC ${sources})
target_link_libraries(reprise_inspect PUBLIC reprise_replay PRIVATE PkgConfig::SPIRV_CROSS)

include(page/embed.cmake)
reprise_embed_text(reprise_inspect page/page.css page/page.js page/image_view.js page/tree.js
    viewer/viewer.css viewer/viewer.js)
