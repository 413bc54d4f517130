reprise_sources(sources .)

# Objects, so that the shared library keeps the functions that nothing in it calls.
add_library(reprise_device_objects OBJECT ${sources})
target_include_directories(reprise_device_objects PUBLIC ../include)
target_link_libraries(reprise_device_objects PUBLIC reprise_writer reprise_replay)
reprise_embed_shaders(reprise_device_objects
    stubs/stub_position.vert stubs/stub_color.frag stubs/stub_transform.comp)

add_library(reprise_device STATIC)
target_link_libraries(reprise_device PUBLIC reprise_device_objects)
