// One self-contained HTML file: the shared style and scripts, a tool's own, and its data as JSON.
//
// All that comes from a capture travels in the data, and the scripts show it only as text. The
// page's security policy forbids every request, so it opens the same with no network.
#ifndef INSPECT_PAGE_PAGE_H
#define INSPECT_PAGE_PAGE_H

#include "format/image/image.h"
#include "format/json/json_writer.h"

// Starts the page in `out`, and sets `json` up to write one value, which scripts get as
// `Page.data`. The title may be untrusted.
void Page_Begin(Bytes *out, const char *title, JsonWriter *json);

// Finishes `json` and the page. The script runs after page.js, image_view.js and tree.js, which say
// what they offer.
bool Page_End(JsonWriter *json, const char *style, const char *script, RpError *error);

// Writes an object for `Page.loadImage`. With `exact`, the stored values go with the picture, alpha
// and floats too; without, the page reads pixel values from the picture.
bool Page_WriteImage(JsonWriter *json, const char *key, const Image *image, bool exact,
                     RpError *error);

// Appends untrusted text for an element or a quoted attribute of HTML or XML. What steers a
// terminal or is not UTF-8 becomes an escape such as \x1b; line ends stay.
void Markup_AppendText(Bytes *out, const char *text);

#endif
