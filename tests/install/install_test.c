// Reprise as its users get it: installed, packaged, or fetched by their own build.
#include "tests/support/paths.h"
#include "tests/support/shell.h"

// Installs, then moves the prefix, so that nothing can rely on where it was made or put.
static void Install(void) {
    Shell_Expect(0, "cmake --install '%s' --prefix \"$PWD/first\" && mv first 'the prefix ö'",
                 Path_InBuild(""));
}

#define PREFIX "\"$PWD/the prefix ö\""

TestSuite(installed, .init = Install);

Test(installed, captures_replays_and_diffs_without_the_build_tree) {
    Shell_Expect(1, "grep -rlF -e '%s' -e '%s' " PREFIX, Path_InBuild(""), Path_InSource(""));
    const ShellResult result = Shell_Expect(
        0,
        "PATH=" PREFIX "/bin:/usr/bin:/bin DISPLAY= bash -ec 'source \"$0\"; workload_prepare;"
        "reprise capture -o a.reprise -- vkcube --c 3;"
        "reprise capture -o b.reprise -- vkcube --c 3;"
        "reprise replay --verify a.reprise; reprise diff a.reprise b.reprise' '%s'",
        Path_InSource("tests/workloads/workloads.sh"));
    ASSERT_CONTAINS(result.out, "verify passed: 2 of 2");
}

Test(installed, has_a_manual_and_completion) {
    ASSERT_CONTAINS(Shell_Expect(0, "cat " PREFIX "/share/man/man1/reprise.1").out, ".SS recover");
    Shell_Expect(0, "bash -ec '. \"$0\"; complete -p reprise' " PREFIX
                    "/share/bash-completion/completions/reprise");
}

Test(installed, builds_a_project_through_find_package) {
    const ShellResult result =
        Shell_Expect(0,
                     "{ cmake -S '%s' -B b -DCMAKE_PREFIX_PATH=" PREFIX " && cmake --build b; } >&2"
                     " && b/outside && b/outside_static && ! ldd b/outside_static | grep reprise",
                     Path_InSource("tests/install/outside"));
    cr_assert_str_eq(result.out, "42\n42\n");
}

Test(installed, builds_a_program_through_pkg_config) {
    const ShellResult result = Shell_Expect(
        0,
        "mv " PREFIX " p && export PKG_CONFIG_PATH=$(dirname $(find $PWD/p -name reprise.pc)) &&"
        "cp '%s' . && cc main.c -o shared $(pkg-config --cflags --libs reprise) &&"
        "LD_LIBRARY_PATH=$(pkg-config --variable=libdir reprise) ./shared &&"
        "find p -name 'libreprise.so*' -delete &&"
        "cc main.c -o static $(pkg-config --static --cflags --libs reprise) && ./static",
        Path_InSource("tests/install/outside/main.c"));
    cr_assert_str_eq(result.out, "42\n42\n");
}

Test(installed, each_header_compiles_alone_as_c_and_as_cpp) {
    const ShellResult result = Shell_Expect(
        0, "cd " PREFIX "/include && for header in reprise/*.h; do echo $header;"
           "for language in 'cc -x c -std=c11' 'c++ -x c++ -std=c++11'; do"
           " printf '#include <%%s>\\nint unit;\\n' $header |"
           " $language -I. -Wall -Wextra -Wpedantic -Werror -fsyntax-only - || exit 1; done; done");
    ASSERT_CONTAINS(result.out, "reprise/opcodes.h");
}

Test(installed, exports_exactly_the_listed_symbols) {
    const char *list = Path_InSource("tests/install/exports.txt");
    Shell_Expect(0,
                 "export LC_ALL=C; cd " PREFIX " &&"
                 "nm -jD --defined-only $(find . -name libreprise.so) | sort | diff '%s' - &&"
                 "nm -jg --defined-only $(find . -name libreprise.a) | sort | diff '%s' -",
                 list, list);
}

Test(package, the_deb_depends_on_what_it_links) {
    const ShellResult result =
        Shell_Expect(0,
                     "cpack --config '%s' -B . >&2 && dpkg-deb -f reprise_*.deb Depends &&"
                     "dpkg-deb -c reprise_*.deb",
                     Path_InBuild("CPackConfig.cmake"));
    static const char *const parts[] = {"libzstd1",
                                        "libxxhash0",
                                        "libpng16",
                                        "libspirv-cross-c-shared0",
                                        "libstdc++6",
                                        "./usr/bin/reprise",
                                        "./usr/share/vulkan/explicit_layer.d/VkLayer_reprise.json"};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        ASSERT_CONTAINS(result.out, parts[i]);
    }
}

Test(package, builds_inside_a_project_through_fetch_content) {
    const ShellResult result = Shell_Expect(
        0,
        "{ git init -q -b main origin && git -C origin --work-tree '%s' add -A &&"
        "git -C origin -c user.name=test -c user.email=test@example.org commit -qm copy &&"
        "cmake -S '%s' -B b -DREPOSITORY=file://$PWD/origin -DCMAKE_BUILD_TYPE=Debug"
        " -DCMAKE_C_FLAGS_DEBUG=-Og && cmake --build b --parallel 2 --target outside; } >&2 &&"
        "b/outside",
        Path_InSource(""), Path_InSource("tests/install/outside"));
    cr_assert_str_eq(result.out, "42\n");
}
