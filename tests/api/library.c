// The shared library and the public headers, from the outside.
#include "tests/api/rig/rig.h"

static const char *Headers_All(void) {
    return Test_Format("'%s'/*.h '%s'/*.h", Path_InSource("capture/include/reprise"),
                       Path_InSource("format/include/reprise"));
}

Test(library, exports_what_the_headers_declare_and_no_more) {
    Shell_Expect(0,
                 "sed -n 's/^RP_API [^(]*[ *]\\([A-Za-z_]*\\)(.*/\\1/p' %s | sort > declared && "
                 "nm -D --defined-only '%s' | cut -d' ' -f3 | sort > exported && "
                 "grep -q Command_Serialize declared && diff declared exported",
                 Headers_All(), Path_InBuild("libreprise.so"));
}
