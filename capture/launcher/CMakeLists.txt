reprise_sources(sources .)
add_library(reprise_launcher STATIC ${sources})
target_link_libraries(reprise_launcher PUBLIC reprise_writer)

# An installation can move, so the layer is found from the program's own place.
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
set_property(SOURCE layer.c PROPERTY COMPILE_DEFINITIONS DATA_FROM_BIN="${data_from_bin}")
