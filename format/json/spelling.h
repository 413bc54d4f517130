// What the writing and the reading of commands as JSON agree on.
#ifndef FORMAT_JSON_SPELLING_H
#define FORMAT_JSON_SPELLING_H

#define JSON_VERSION 1

// A larger integer goes in quotes, since many tools hold every number as a double.
#define JSON_LARGEST_EXACT (1ULL << 53)

// The bits of "nan". Any other NaN spells its bits after the prefix.
#define JSON_PLAIN_NAN 0x7FC00000U
#define JSON_NAN_PREFIX "nan:"

#endif
