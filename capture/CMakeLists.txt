foreach(folder writer launcher device vulkan)
    add_subdirectory(${folder})
endforeach()
