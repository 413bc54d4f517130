layout(binding = 0) buffer Results { uint words[]; };

// Zeros, denormals, infinities, a quiet and a signalling NaN, the ends of the integers' and halves'
// ranges, and a few plain numbers.
const uint awkward_bits[16] = uint[](
    0x00000000u, 0x80000000u, 0x00000001u, 0x807FFFFFu, 0x7F800000u, 0xFF800000u, 0x7FC12345u,
    0xFF800001u, 0x7F7FFFFFu, 0xCF000001u, 0x4F800000u, 0x477FF000u, 0x3F000000u, 0xBFC00000u,
    0x1E3CE508u, 0x40400000u);

float Awkward(uint index) {
    return uintBitsToFloat(awkward_bits[index % 16]);
}
