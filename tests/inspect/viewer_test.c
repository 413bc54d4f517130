// The viewer, as a reader uses it in a browser.
#include "tests/inspect/captures.h"
#include "tests/support/browser.h"

static const char tour[] =
    "const seen = [];"
    "const find = selector => document.querySelector(selector);"
    "const press = label => [...document.querySelectorAll('button')]"
    "  .find(button => button.textContent.startsWith(label)).click();"
    "const pictured = number => until(() => document.body.dataset.pictured == number);"
    "const centre = () => {"
    "  const screen = find('.panes canvas');"
    "  const at = [screen.width / 2 + 4, screen.height / 2 + 4, 1, 1];"
    "  return screen.getContext('2d').getImageData(...at).data.slice(0, 3).join();"
    "};"
    "await pictured(109);"
    "seen.push(find('.line.selected').textContent, centre());"
    "document.dispatchEvent(new KeyboardEvent('keydown', {key: ']'}));"
    "await pictured(111);"
    "seen.push(centre(), find('figcaption').textContent);"
    "seen.push(find('.sheet').textContent.match(/light.intensity +(\\S+)/)[1]);"
    "press('depth target');"
    "await until(() => find('figcaption').textContent.includes('d32_float'));"
    "seen.push(find('figcaption').textContent.match(/from.*\\(white\\)/)[0]);"
    "[...document.querySelectorAll('.sheet a')].find(link => link.text == '104').click();"
    "await pictured(104);"
    "press('next');"
    "press('fragment shader');"
    "seen.push(find('.sheet').textContent.includes('uniform sampler2D albedo'));"
    "press('work only');"
    "seen.push(document.querySelectorAll('.line').length, document.images.length);"
    "return seen.join('|');";

Test(viewer, shows_each_draw_with_its_picture_and_state, .timeout = 300) {
    Capture_Open("stage.reprise");
    Stage_PutObjects();
    for (uint32_t frame = 1; frame <= STAGE_FRAMES; frame++) {
        Stage_PutFrame(frame);
    }
    PUT(SetName, {COLOR}, "</script><img src=x onerror='throw 1'>");
    Stage_PutFrame(STAGE_FRAMES + 1);
    Capture_Close();
    Inspect("--frames 6-7 --at 109 --html page.html");
    const char *seen = Browser_Run(Path_InScratch("page.html"), tour);
    cr_assert_str_eq(seen,
                     "109Drawvertex_count=3 instance_count=1|0,0,255|0,191,0|"
                     "16×16 bgra8_unorm, after 111, which changes 16×16 at 0, 0|0.75|"
                     "from 0.25 (black) to 0.5 (white)|true|11|0",
                     "%s", seen);
}
