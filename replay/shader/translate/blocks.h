// A function's blocks, arranged as the tree in whose order they are translated.
#ifndef REPLAY_SHADER_TRANSLATE_BLOCKS_H
#define REPLAY_SHADER_TRANSLATE_BLOCKS_H

#include "replay/shader/translate/translator.h"

#define NO_BLOCK UINT32_MAX

// A block's children are those that it immediately dominates, ordered so that every edge into one
// comes from the block itself or from below an earlier child. The merge block of a loop is set
// apart, since it runs once the loop has ended.
typedef struct Block {
    const uint32_t *start; // its label
    const uint32_t *terminator;
    uint32_t first_child;
    uint32_t next_sibling;
    uint32_t after_loop;
    bool is_loop;

    // What earlier tries have shown of a loop.
    bool cannot_unroll;
    bool *is_carried; // for each word of the state
    uint32_t carried_size;
} Block;

// A frame is the part of the state that holds a function's result, phis and variables.
struct Function {
    const uint32_t *start;
    const Type *result_type;
    Block *blocks;
    uint32_t block_count;
    uint32_t frame_size;
    uint32_t frame; // where it starts in the call at hand
    bool is_running;
};

// Does nothing the second time.
void Function_Arrange(Translator *translator, Function *function);

// The block of `function` that has this label.
uint32_t Function_FindBlock(Translator *translator, const Function *function, uint32_t label);

#endif
