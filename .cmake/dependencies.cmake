# Libraries and tools from the distribution.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(SPIRV_CROSS REQUIRED IMPORTED_TARGET spirv-cross-c-shared)
find_program(GLSLANG glslangValidator REQUIRED)

# SPIRV-Tools has a C API but is a static C++ library.
find_library(SPIRV_TOOLS SPIRV-Tools REQUIRED)
set(SPIRV_TOOLS_LIBRARIES ${SPIRV_TOOLS} stdc++ m)

include(CheckLibraryExists)
check_library_exists(xxhash XXH3_64bits_withSeed_dispatch "${XXHASH_LIBDIR}" XXHASH_HAS_DISPATCH)
