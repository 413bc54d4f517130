// Making a program: translate, then compile.
#include "replay/shader/compile/compiler.h"
#include "replay/shader/tools.h"

// All that one try allocates, so that a failure can free it.
typedef struct Build {
    Translator translator;
    Compiler compiler;
} Build;

void *Compiler_Keep(Compiler *compiler, uint64_t size) {
    Ir_Charge(compiler->ir, size);
    void *memory = Arena_Alloc(&compiler->program->arena, MAX(size, 1));
    if (!memory) {
        Ir_Fail(compiler->ir, RP_ERROR_OUT_OF_MEMORY, "out of memory");
    }
    return memory;
}

static void Compile(Compiler *compiler) {
    Ir *ir = compiler->ir;

    // Lowering adds at most one temporary for each of these nodes.
    size_t most_values = ir->nodes.count;
    for (Ref ref = 0; ref < ir->nodes.count; ref++) {
        const Op op = Ir_Node(ir, ref)->op;
        most_values += op == OP_PHI || op == OP_OUTPUT || op == OP_INTERPOLATE;
    }
    compiler->facts = IR_NEW(ir, Fact, most_values);
    compiler->value_count = (uint32_t)ir->nodes.count;
    compiler->scopes = IR_NEW(ir, ScopeFact, ir->scopes.count);
    compiler->outputs = IR_NEW(ir, Ref, compiler->translator->outputs.count);

    Compiler_FindUniformity(compiler);
    Compiler_FindLive(compiler);
    Compiler_ChooseSkips(compiler);
    Compiler_FindLive(compiler);
    Compiler_Fuse(compiler);
    Compiler_FindLive(compiler);
    Compiler_FindObserved(compiler);
    Compiler_Lower(compiler);
    Compiler_Allocate(compiler);
    Compiler_Describe(compiler);
    Compiler_Encode(compiler);
}

static bool TryBuild(Build *build) {
    Translator *translator = &build->translator;
    if (setjmp(translator->ir.on_failure) != 0) {
        Translator_ExplainFailure(translator);
        return false;
    }
    Translator_ReadModule(translator);
    Translator_RunEntry(translator);
    if (!translator->must_restart) {
        Compile(&build->compiler);
    }
    return true;
}

ShaderProgram *ShaderProgram_Create(const RpShaderDesc *desc, const Limits *limits, Isa isa,
                                    RpError *error) {
    ShaderProgram *program = calloc(1, sizeof *program);
    Build *build = malloc(sizeof *build);
    Map scratch_variables = {0};
    uint64_t work = 0;
    bool ok = ((program && build) || Error_OutOfMemory(error)) && Isa_Resolve(&isa, error);
    while (ok && !program->body) {
        *build = (Build){
            .translator = {.ir = {.work = work, .limits = limits, .error = error},
                           .desc = desc,
                           .scratch_variables = &scratch_variables},
            .compiler = {&build->translator, &build->translator.ir, isa, program},
        };
        ok = TryBuild(build);
        work = build->translator.ir.work;
        ARRAY_FREE(&build->compiler.steps);
        Translator_Free(&build->translator);
    }
    Map_Free(&scratch_variables);
    free(build);
    if (!ok) {
        ShaderProgram_Destroy(program);
        return NULL;
    }
    return program;
}

void ShaderProgram_Destroy(ShaderProgram *program) {
    if (program) {
        Arena_Free(&program->arena);
        free(program);
    }
}

const ShaderInterface *ShaderProgram_Interface(const ShaderProgram *program) {
    return &program->interface;
}
