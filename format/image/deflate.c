// A rendered row is much like the one above it, so their differences are runs of zeros and small
// numbers. One Huffman code suits them all, and the only match worth seeking is a run: this takes a
// single pass with no search. RFC 1950 and RFC 1951 define the stream.
#include "format/image/deflate.h"

#include <stdlib.h>
#include <string.h>

enum {
    END_OF_BLOCK = 256,
    SHORTEST_MATCH = 7,          // the first length with a code,
    SHORTEST_MATCH_SYMBOL = 261, // and its symbol
    LONGEST_MATCH = 258,
    SYMBOL_COUNT = 286,
    LONGEST_CODE = 12,
    FILTER_UP = 2,
    ADLER_MODULUS = 65521,
    SPARE_BYTES = 256, // room for the header, the trailer or a wide store
};

typedef struct Code {
    uint16_t bits; // in the order in which they are sent, lowest first
    uint16_t length;
} Code;

typedef struct Deflater {
    uint8_t *at;
    uint64_t pending; // bits that make no whole byte yet
    uint32_t pending_count;
    uint64_t sum; // the two halves of Adler-32, reduced only now and then
    uint64_t sum_of_sums;
    const Code *codes;
} Deflater;

// These lengths make a complete code, as decoders require.
static uint32_t Symbol_Length(uint32_t symbol) {
    if (symbol > END_OF_BLOCK) {
        const uint32_t match = symbol - SHORTEST_MATCH_SYMBOL;
        return symbol < SHORTEST_MATCH_SYMBOL ? 0
               : symbol == SYMBOL_COUNT - 1   ? 6
               : match < 8                    ? 9
                                              : 10;
    }
    static const uint8_t steps[][2] = {{0, 2}, {1, 3}, {2, 4}, {4, 5}, {8, 7}, {16, 8}, {32, 10}};
    for (size_t i = 0; symbol < END_OF_BLOCK && i < COUNT_OF(steps); i++) {
        if (MIN(symbol, 256 - symbol) <= steps[i][0]) {
            return steps[i][1];
        }
    }
    return LONGEST_CODE;
}

static uint16_t Bits_Reverse(uint32_t bits, uint32_t count) {
    uint32_t reversed = 0;
    for (uint32_t i = 0; i < count; i++) {
        reversed = reversed << 1 | (bits >> i & 1);
    }
    return (uint16_t)reversed;
}

static void Codes_Assign(Code codes[SYMBOL_COUNT]) {
    for (uint32_t symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
        codes[symbol] = (Code){.length = (uint16_t)Symbol_Length(symbol)};
    }
    uint32_t next = 0;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, next <<= 1) {
        for (uint32_t symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
            if (codes[symbol].length == length) {
                codes[symbol].bits = Bits_Reverse(next++, length);
            }
        }
    }
}

// `count` is at most 56.
ALWAYS_INLINE void Deflater_Put(Deflater *deflater, uint64_t bits, uint32_t count) {
    const uint64_t all = deflater->pending | bits << deflater->pending_count;
    const uint32_t total = deflater->pending_count + count;
    memcpy(deflater->at, &all, sizeof all);
    deflater->at += total / 8;
    deflater->pending = all >> (total & ~7U);
    deflater->pending_count = total % 8;
}

// Up to four bytes, lowest first.
ALWAYS_INLINE void Deflater_PutLiterals(Deflater *deflater, uint32_t bytes, uint32_t count) {
    uint64_t bits = 0;
    uint32_t length = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t byte = (uint8_t)(bytes >> 8 * i);
        bits |= (uint64_t)deflater->codes[byte].bits << length;
        length += deflater->codes[byte].length;
        deflater->sum += byte;
        deflater->sum_of_sums += deflater->sum;
    }
    Deflater_Put(deflater, bits, length);
}

// Repeats the last byte. The one distance is coded as a zero bit.
ALWAYS_INLINE void Deflater_PutMatch(Deflater *deflater, uint32_t length) {
    const uint32_t above_least = length - 3;
    const bool is_longest = length == LONGEST_MATCH;
    const uint32_t extra = is_longest ? 0 : 29 - (uint32_t)__builtin_clz(above_least);
    const Code code =
        deflater->codes[is_longest ? SYMBOL_COUNT - 1
                                   : END_OF_BLOCK + 1 + 4 * extra + (above_least >> extra)];
    const uint64_t rest = above_least & ((1U << extra) - 1);
    Deflater_Put(deflater, code.bits | rest << code.length, code.length + extra + 1);
    deflater->sum_of_sums += deflater->sum * length;
}

// `count` is at least 1.
ALWAYS_INLINE void Deflater_PutZeros(Deflater *deflater, size_t count) {
    Deflater_PutLiterals(deflater, 0, 1);
    for (count--; count >= SHORTEST_MATCH; count -= MIN(count, LONGEST_MATCH)) {
        Deflater_PutMatch(deflater, (uint32_t)MIN(count, LONGEST_MATCH));
    }
    for (; count > 0; count--) {
        Deflater_PutLiterals(deflater, 0, 1);
    }
}

ALWAYS_INLINE uint64_t Word_Load(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

// `size` is below 2^24, so that the sums cannot overflow.
static void Deflater_PutDifferences(Deflater *shared, const uint8_t *row, const uint8_t *above,
                                    size_t size) {
    const uint64_t top_bits = 0x8080808080808080U;
    Deflater deflater = *shared;
    size_t at = 0;
    while (at + 8 <= size) {
        const uint64_t a = Word_Load(row + at);
        const uint64_t b = Word_Load(above + at);
        if (a != b) {
            const uint64_t bytes = ((a | top_bits) - (b & ~top_bits)) ^ ((a ^ ~b) & top_bits);
            Deflater_PutLiterals(&deflater, (uint32_t)bytes, 4);
            Deflater_PutLiterals(&deflater, (uint32_t)(bytes >> 32), 4);
            at += 8;
            continue;
        }
        const size_t start = at;
        do {
            at += 8;
        } while (at + 8 <= size && Word_Load(row + at) == Word_Load(above + at));
        Deflater_PutZeros(&deflater, at - start);
    }
    for (; at < size; at++) {
        Deflater_PutLiterals(&deflater, (uint8_t)(row[at] - above[at]), 1);
    }
    deflater.sum %= ADLER_MODULUS;
    deflater.sum_of_sums %= ADLER_MODULUS;
    *shared = deflater;
}

// The zlib header, then one last block whose code lengths take four plain bits each.
static void Deflater_PutHeader(Deflater *deflater) {
    const uint32_t length_symbols = 19; // the first three, which repeat lengths, go unused
    Deflater_Put(deflater, 0x0178, 16);
    Deflater_Put(deflater, 1 | 2 << 1, 3);
    Deflater_Put(deflater, SYMBOL_COUNT - 257, 5);
    Deflater_Put(deflater, 0, 5);
    Deflater_Put(deflater, length_symbols - 4, 4);
    for (uint32_t i = 0; i < length_symbols; i++) {
        Deflater_Put(deflater, i < 3 ? 0 : 4, 3);
    }
    for (uint32_t symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
        Deflater_Put(deflater, Bits_Reverse(deflater->codes[symbol].length, 4), 4);
    }
    Deflater_Put(deflater, Bits_Reverse(1, 4), 4);
}

static void Deflater_PutTrailer(Deflater *deflater) {
    const Code end = deflater->codes[END_OF_BLOCK];
    Deflater_Put(deflater, end.bits, end.length);
    Deflater_Put(deflater, 0, -deflater->pending_count % 8);
    Deflater_Put(deflater,
                 __builtin_bswap32((uint32_t)(deflater->sum_of_sums << 16 | deflater->sum)), 32);
}

bool Deflate_Picture(const Picture *picture, Bytes *out) {
    const size_t piece = 1 << 20;
    const size_t row_bytes = (size_t)picture->width * PICTURE_CHANNELS;
    Code codes[SYMBOL_COUNT];
    Codes_Assign(codes);
    Deflater deflater = {.sum = 1, .codes = codes};
    uint8_t *zeros = calloc(row_bytes, 1);
    uint32_t y = 0;
    for (; zeros && y < picture->height &&
           Bytes_Reserve(out, row_bytes * LONGEST_CODE / 8 + SPARE_BYTES);
         y++) {
        const uint8_t *row = picture->rgb + y * row_bytes;
        const uint8_t *above = y > 0 ? row - row_bytes : zeros;
        deflater.at = out->data + out->size;
        if (y == 0) {
            Deflater_PutHeader(&deflater);
        }
        Deflater_PutLiterals(&deflater, FILTER_UP, 1);
        for (size_t at = 0; at < row_bytes; at += piece) {
            Deflater_PutDifferences(&deflater, row + at, above + at, MIN(row_bytes - at, piece));
        }
        if (y + 1 == picture->height) {
            Deflater_PutTrailer(&deflater);
        }
        out->size = (size_t)(deflater.at - out->data);
    }
    free(zeros);
    return y == picture->height;
}
