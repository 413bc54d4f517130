# The flags that all of Reprise is compiled with.

if(top_level AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)

# A digest must not depend on the compiler, so it may neither fuse nor reorder float operations,
# whatever flags an enclosing project sets.
add_compile_options(-fno-fast-math -ffp-contract=off -fno-math-errno)

# The schema reaches fields, and the executor texels and registers, through computed offsets.
add_compile_options(-fno-strict-aliasing -ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections LINKER:--as-needed)

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes
    -Wformat=2 -Wundef -Wvla -Wwrite-strings -Wno-missing-field-initializers -Wno-psabi
    $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation> $<$<BOOL:${REPRISE_WERROR}>:-Werror>)

if(REPRISE_SANITIZE)
    add_compile_options(-fsanitize=${REPRISE_SANITIZE} -fno-sanitize-recover=all -g1
        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${REPRISE_SANITIZE})
endif()
