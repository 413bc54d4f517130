// The shared library and the public headers, from the outside.
#include "tests/api/rig/rig.h"

static const char *Headers_All(void) {
    return Test_Format("'%s'/*.h '%s'/*.h", Path_InSource("capture/include/reprise"),
                       Path_InSource("format/include/reprise"));
}

static const char *Headers_Flags(void) {
    return Test_Format("-Wall -Wextra -pedantic -Werror -I'%s' -I'%s' -I'%s'",
                       Path_InSource("capture/include"), Path_InSource("format/include"),
                       Path_InBuild("generated"));
}

Test(library, exports_what_the_headers_declare_and_no_more) {
    Shell_Expect(0,
                 "sed -n 's/^RP_API [^(]*[ *]\\([A-Za-z_]*\\)(.*/\\1/p' %s | sort > declared && "
                 "nm -D --defined-only '%s' | cut -d' ' -f3 | sort > exported && "
                 "grep -q Command_Serialize declared && diff declared exported",
                 Headers_All(), Path_InBuild("libreprise.so"));
}

Test(library, has_headers_that_compile_alone_as_c_and_as_cpp) {
    Shell_Expect(0, "cc -x c -std=c11 -fsyntax-only %s %s", Headers_Flags(), Headers_All());
    Shell_Expect(0, "c++ -x c++ -std=c++11 -fsyntax-only %s %s", Headers_Flags(), Headers_All());
}
