// Adds a script to a copy of the page, and reads its result from the final document.
#include "tests/support/browser.h"

#include "tests/support/paths.h"
#include "tests/support/shell.h"

#include <stdlib.h>
#include <unistd.h>

// The result is URI-encoded, so that it comes through the document's markup unchanged.
static const char prelude[] =
    "<script>const finish = text => document.documentElement.dataset.result ||= "
    "encodeURIComponent(text);\n"
    "onerror = message => finish('threw: ' + message);\n"
    "onunhandledrejection = event => finish('threw: ' + event.reason);\n"
    "const until = async holds => {\n"
    "  while (!holds()) await new Promise(resolve => setTimeout(resolve, 10));\n"
    "};</script>";

static const char *Text_DecodeUri(const char *encoded) {
    Bytes decoded = {0};
    for (const char *at = encoded; *at != '"'; at += *at == '%' ? 3 : 1) {
        const long code = *at == '%' ? strtol((char[]){at[1], at[2], 0}, NULL, 16) : *at;
        Bytes_Append(&decoded, &(uint8_t){(uint8_t)code}, 1);
    }
    const char *text = Test_Format("%s", Bytes_String(&decoded));
    Bytes_Free(&decoded);
    return text;
}

const char *Browser_Run(const char *page_path, const char *script) {
    if (Shell_Run("command -v chromium").status != 0) {
        cr_skip_test("there is no chromium on PATH");
    }
    const char *page = Test_ReadFile(page_path).data;
    const char *head_end = strstr(page, "</head>");
    cr_assert_not_null(head_end);
    const char *copy = Test_Format("%.*s%s%s<script>(async () => {%s})().then(finish);</script>",
                                   (int)(head_end - page), page, prelude, head_end, script);
    Test_WriteFile(Path_InScratch("driven.html"), copy, strlen(copy));

    // Chromium refuses to start as root with its sandbox on.
    const ShellResult result = Shell_Expect(
        0,
        "HOME=\"$PWD\" timeout 300 chromium --headless --disable-gpu --disable-quic --no-first-run "
        "--disable-background-networking --disable-component-update --disable-sync %s "
        "--user-data-dir=browser --window-size=1280,900 --virtual-time-budget=60000 "
        "--dump-dom \"file://$PWD/driven.html\"",
        geteuid() == 0 ? "--no-sandbox" : "");
    static const char marker[] = " data-result=\"";
    const char *found = strstr(result.out, marker);
    cr_assert_not_null(found, "the script never ends:\n%s", result.err);
    const char *text = Text_DecodeUri(found + strlen(marker));
    cr_assert(strncmp(text, "threw: ", strlen("threw: ")) != 0, "%s", text);
    return text;
}
