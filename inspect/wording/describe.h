// Objects and accesses in a few words, for the cells of a table.
#ifndef INSPECT_WORDING_DESCRIBE_H
#define INSPECT_WORDING_DESCRIBE_H

#include "replay/executor/access.h"

// "640x360 rgba8_srgb, 10 mips", "1.5 KiB, vertex|index": what a Create command makes.
ShortText Creation_Describe(const RpCommand *creation);

// "mip 2, layers 0-5", with what covers the whole texture left out.
ShortText Subresources_Describe(const RpSubresources *range, const Texture *texture);

// "64 B at 256", or the subresources and the box. Empty for a whole resource.
ShortText Access_DescribeRange(const Access *access);

// "read", "write" or "read+write".
const char *Access_Direction(const Access *access);

// The kind as one word: "shader_view".
ShortText ObjectKind_Word(ObjectKind kind);

// The schema's name for a value of one of its enums.
#define ENUM_NAME(Enum, value) Type_ValueName(&type_##Enum, value)

#endif
