// What the encoder and the decoder agree on.
//
//   record   varint(opcode * 2 + optional), varint(size of the rest), varint(call), struct
//   struct   varint(n), then its first n fields: zero fields at the end are left out
//   array    varint(n), then n elements; a fixed array leaves out zero elements at the end
//   number   varint; a signed one zigzagged, a float with its bytes reversed
//   string   varint(n), then n bytes of which the last is NUL; n is 0 for none
//   bytes    varint(n), then n bytes
//   payload  varint(n * 2), then n bytes; or varint(reference * 2 + 1)
//
// So every zero value is the single byte 0, and a field that a later version appends is absent from
// every record that does not use it.
#ifndef FORMAT_SCHEMA_WIRE_H
#define FORMAT_SCHEMA_WIRE_H

#include "format/schema/schema.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Reprise needs a little-endian machine"
#endif

enum { VARINT_MAX_BYTES = 10, COLOR_WORDS = 4 };

// Round floats end in zero bytes, so reversing them makes a short varint.
static inline uint32_t Wire_ReverseFloat(uint32_t bits) {
    return __builtin_bswap32(bits);
}

// Whether an enum has this value, or flags have all these bits.
static inline bool Type_Allows(const Type *type, uint32_t value) {
    if (type->kind == TYPE_ENUM) {
        return Type_ValueName(type, value) != NULL;
    }
    return (uint64_t)value >> type->count == 0;
}

#endif
