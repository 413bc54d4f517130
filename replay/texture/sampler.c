// A sampler's description, checked and brought into range.
#include "format/texel/number.h"
#include "replay/texture/texture.h"

#define SAMPLER_MAX_LOD 1000.0F
#define SAMPLER_MAX_BIAS 16.0F
#define SAMPLER_MAX_ANISOTROPY 16.0F

// Coordinates that count texels can only be clamped.
static RpAddressMode Address_WithoutPeriod(RpAddressMode mode) {
    return mode == RP_ADDRESS_BORDER ? RP_ADDRESS_BORDER : RP_ADDRESS_CLAMP;
}

bool Sampler_Init(Sampler *sampler, const RpSamplerDesc *desc, RpError *error) {
    const struct {
        const char *name;
        uint32_t value;
        uint32_t last;
    } choices[] = {
        {"mag_filter", desc->mag_filter, RP_FILTER_LINEAR},
        {"min_filter", desc->min_filter, RP_FILTER_LINEAR},
        {"mip_filter", desc->mip_filter, RP_FILTER_LINEAR},
        {"address_u", desc->address_u, RP_ADDRESS_MIRROR_ONCE},
        {"address_v", desc->address_v, RP_ADDRESS_MIRROR_ONCE},
        {"address_w", desc->address_w, RP_ADDRESS_MIRROR_ONCE},
        {"compare", desc->compare, RP_COMPARE_ALWAYS},
        {"reduction", desc->reduction, RP_REDUCTION_MAX},
    };
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (choices[i].value > choices[i].last) {
            return Error_Set(error, RP_ERROR_INVALID, "a sampler's %s cannot be %u",
                             choices[i].name, choices[i].value);
        }
    }
    *sampler = (Sampler){.desc = *desc};
    RpSamplerDesc *own = &sampler->desc;
    own->name = NULL;
    own->lod_bias = Float_Clamp(desc->lod_bias, -SAMPLER_MAX_BIAS, SAMPLER_MAX_BIAS);
    own->min_lod = Float_Clamp(desc->min_lod, -SAMPLER_MAX_LOD, SAMPLER_MAX_LOD);
    own->max_lod = desc->limit_lod ? Float_Clamp(desc->max_lod, -SAMPLER_MAX_LOD, SAMPLER_MAX_LOD)
                                   : SAMPLER_MAX_LOD;
    own->limit_lod = true;
    own->max_anisotropy = Float_Clamp(desc->max_anisotropy, 0.0F, SAMPLER_MAX_ANISOTROPY);
    if (desc->unnormalized) {
        own->min_lod = own->max_lod = own->max_anisotropy = 0.0F;
        own->address_u = Address_WithoutPeriod(desc->address_u);
        own->address_v = Address_WithoutPeriod(desc->address_v);
        own->address_w = Address_WithoutPeriod(desc->address_w);
    }
    return true;
}
