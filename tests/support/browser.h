// Opens a page in headless Chromium, which takes seconds.
#ifndef TESTS_SUPPORT_BROWSER_H
#define TESTS_SUPPORT_BROWSER_H

// Runs `script`, the body of an async function, after the page's own, and returns the string that
// it returns. It may `await until(() => condition)`. Fails the test if any script on the page
// throws, and skips it if there is no Chromium on PATH.
const char *Browser_Run(const char *page_path, const char *script);

#endif
