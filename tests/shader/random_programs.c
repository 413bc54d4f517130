// Seeded programs full of control flow, run as GLSL and by a small interpreter of the same tree.
#include "tests/shader/harness.h"

#include "format/base/bytes.h"
#include "tests/support/paths.h"
#include "tests/support/random.h"
#include "tests/support/shell.h"

#include <stdlib.h>

enum {
    VARIABLES = 4,
    ARRAY_SIZE = 20,
    FUNCTIONS = 3,
    INVOCATIONS = 128,
    UNIFORMS = 4,
    PROGRAMS = 24
};

typedef enum Kind {
    LITERAL,
    VARIABLE,
    UNIFORM,
    COUNTER,
    ELEMENT,
    BINARY,
    CHOICE,
    ASSIGN,
    STORE,
    EFFECT,
    IF,
    FOR,
    DO,
    SWITCH,
    BREAK,
    CONTINUE,
    RETURN,
    CALL,
} Kind;

typedef struct Tree {
    Kind kind;
    uint32_t number;
    struct Tree *parts[4];
    struct Tree *next; // statement
} Tree;

typedef struct Author {
    Random random;
    Arena arena;
    Bytes text;
    uint32_t function; // it may call those before it
    uint32_t loops;
} Author;

static uint32_t Pick(Author *author, uint32_t bound) {
    return Random_Below(&author->random, bound);
}

static Tree *NewTree(Author *author, Kind kind, uint32_t number) {
    Tree *tree = ARENA_NEW(&author->arena, Tree, 1);
    *tree = (Tree){kind, number};
    return tree;
}

// ---- Writing

static Tree *WriteExpression(Author *author, uint32_t depth);

static Tree *WriteBetween(Author *author, const char *before, uint32_t depth, const char *after) {
    Bytes_AppendString(&author->text, before);
    Tree *tree = WriteExpression(author, depth);
    Bytes_AppendString(&author->text, after);
    return tree;
}

static Tree *WriteExpression(Author *author, uint32_t depth) {
    static const char *const operators[] = {" + ", " - ", " * ", " ^ "};
    Tree *tree =
        NewTree(author, (Kind)Pick(author, depth == 0 ? COUNTER + 1 : CHOICE + 1), Pick(author, 4));
    Bytes *text = &author->text;
    if (tree->kind == COUNTER && author->loops > 0) {
        tree->number %= author->loops;
        Bytes_Format(text, "i%u", tree->number);
    } else if (tree->kind == LITERAL || tree->kind == COUNTER) {
        *tree = (Tree){LITERAL, Pick(author, 9)};
        Bytes_Format(text, "%uu", tree->number);
    } else if (tree->kind == VARIABLE || tree->kind == UNIFORM) {
        Bytes_Format(text, tree->kind == VARIABLE ? "v%u" : "pushed[%u]", tree->number);
    } else if (tree->kind == ELEMENT) {
        tree->parts[0] = WriteBetween(author, "array[", depth - 1, " % 20u]");
    } else if (tree->kind == BINARY) {
        tree->parts[0] = WriteBetween(author, "(", depth - 1, operators[tree->number]);
        tree->parts[1] = WriteBetween(author, "", depth - 1, ")");
    } else {
        tree->parts[0] = WriteBetween(author, "(", depth - 1, " % 3u == 0u ? ");
        tree->parts[1] = WriteBetween(author, "", depth - 1, " : ");
        tree->parts[2] = WriteBetween(author, "", depth - 1, ")");
    }
    return tree;
}

static Tree *WriteBlock(Author *author, uint32_t depth);

static void WriteLoop(Author *author, Tree *tree, uint32_t depth) {
    Bytes *text = &author->text;
    const uint32_t level = tree->number = author->loops;
    Bytes_Format(text, "{ uint n%u = ", level);
    tree->parts[0] = WriteBetween(author, "", Pick(author, 2), " % 4u; ");
    Bytes_Format(
        text, tree->kind == FOR ? "for (uint i%u = 0u; i%u < n%u; i%u++) " : "uint i%u = 0u; do ",
        level, level, level, level);
    author->loops++;
    tree->parts[1] = WriteBlock(author, depth - 1);
    author->loops--;
    Bytes_Format(text, tree->kind == FOR ? "}\n" : " while (++i%u < n%u); }\n", level, level);
}

static Tree *WriteStatement(Author *author, uint32_t depth) {
    static const Kind kinds[] = {ASSIGN, ASSIGN, ASSIGN, STORE, EFFECT, BREAK, CONTINUE, RETURN,
                                 CALL,   IF,     IF,     FOR,   FOR,    DO,    SWITCH};
    Tree *tree = NewTree(author, kinds[Pick(author, depth == 0 ? 9 : COUNT_OF(kinds))],
                         Pick(author, VARIABLES));
    Bytes *text = &author->text;
    if (((tree->kind == BREAK || tree->kind == CONTINUE) && author->loops == 0) ||
        (tree->kind == CALL && author->function == 0)) {
        tree->kind = ASSIGN;
    }
    switch (tree->kind) {
    case ASSIGN:
        Bytes_Format(text, "v%u", tree->number);
        tree->parts[0] = WriteBetween(author, " += ", 2, ";\n");
        break;
    case STORE:
        tree->parts[0] = WriteBetween(author, "array[", 1, " % 20u] = ");
        tree->parts[1] = WriteBetween(author, "", 1, ";\n");
        break;
    case EFFECT:
        tree->parts[0] = WriteBetween(author, "results[id] = results[id] * 3u + ", 1, ";\n");
        break;
    case BREAK:
    case CONTINUE:
    case RETURN:
        tree->parts[0] = WriteBetween(author, "if (", 1, " % 3u == 0u) ");
        Bytes_AppendString(text, tree->kind == BREAK      ? "break;\n"
                                 : tree->kind == CONTINUE ? "continue;\n"
                                                          : "return v0;\n");
        break;
    case CALL:
        tree->number = Pick(author, author->function);
        Bytes_Format(text, "v2 = f%u(v3, v1);\n", tree->number);
        break;
    case IF:
        tree->parts[0] = WriteBetween(author, "if (", 1, " % 2u == 0u) ");
        tree->parts[1] = WriteBlock(author, depth - 1);
        Bytes_AppendString(text, " else ");
        tree->parts[2] = WriteBlock(author, depth - 1);
        break;
    case SWITCH:
        tree->parts[0] = WriteBetween(author, "switch (", 1, " % 4u) { case 0u: ");
        for (uint32_t i = 1; i < 4; i++) {
            tree->parts[i] = WriteBlock(author, depth - 1);
            Bytes_AppendString(text, i == 1   ? " case 1u: "
                                     : i == 2 ? " break; default: "
                                              : " break; }\n");
        }
        break;
    default:
        WriteLoop(author, tree, depth);
    }
    return tree;
}

static Tree *WriteBlock(Author *author, uint32_t depth) {
    Tree *first = NULL;
    Tree **link = &first;
    Bytes_AppendString(&author->text, "{\n");
    for (uint32_t count = Pick(author, 3) + depth / 2 + (depth > 0); count > 0; count--) {
        *link = WriteStatement(author, depth);
        link = &(*link)->next;
    }
    Bytes_AppendString(&author->text, "}");
    return first;
}

// ---- Interpreting

typedef struct Invocation {
    Tree *const *functions;
    const uint32_t *uniforms;
    uint32_t array[ARRAY_SIZE];
    uint32_t result;
} Invocation;

typedef struct Frame {
    Invocation *invocation;
    uint32_t variables[VARIABLES];
    uint32_t counters[4];
} Frame;

static uint32_t Evaluate(const Frame *frame, const Tree *tree) {
    const uint32_t a = tree->parts[0] ? Evaluate(frame, tree->parts[0]) : 0;
    const uint32_t b = tree->parts[1] ? Evaluate(frame, tree->parts[1]) : 0;
    switch (tree->kind) {
    case LITERAL:
        return tree->number;
    case VARIABLE:
        return frame->variables[tree->number];
    case UNIFORM:
        return frame->invocation->uniforms[tree->number];
    case COUNTER:
        return frame->counters[tree->number];
    case ELEMENT:
        return frame->invocation->array[a % ARRAY_SIZE];
    case BINARY:
        return (uint32_t[]){a + b, a - b, a * b, a ^ b}[tree->number];
    default:
        return a % 3 == 0 ? b : Evaluate(frame, tree->parts[2]);
    }
}

// These return BREAK, CONTINUE or RETURN if that ends the block, and otherwise LITERAL.
static Kind RunBlock(Frame *frame, const Tree *tree);

static uint32_t CallFunction(Invocation *invocation, uint32_t function, uint32_t first,
                             uint32_t *second) {
    Frame frame = {invocation, {first, *second, 1, invocation->uniforms[0]}};
    const bool returned = RunBlock(&frame, invocation->functions[function]) == RETURN;
    *second = frame.variables[1];
    return frame.variables[0] + (returned ? 0 : frame.variables[2] * 5 + frame.variables[3] * 7);
}

static Kind RunLoop(Frame *frame, const Tree *tree, uint32_t bound) {
    Kind ending = LITERAL;
    for (uint32_t i = 0; i < MAX(bound, tree->kind == DO) && ending != BREAK && ending != RETURN;
         i++) {
        frame->counters[tree->number] = i;
        ending = RunBlock(frame, tree->parts[1]);
    }
    return ending == RETURN ? RETURN : LITERAL;
}

static Kind RunStatement(Frame *frame, const Tree *tree) {
    Invocation *invocation = frame->invocation;
    const uint32_t value = tree->parts[0] ? Evaluate(frame, tree->parts[0]) : 0;
    Kind ending = LITERAL;
    switch (tree->kind) {
    case ASSIGN:
        frame->variables[tree->number] += value;
        return LITERAL;
    case STORE:
        invocation->array[value % ARRAY_SIZE] = Evaluate(frame, tree->parts[1]);
        return LITERAL;
    case EFFECT:
        invocation->result = invocation->result * 3 + value;
        return LITERAL;
    case CALL:
        frame->variables[2] =
            CallFunction(invocation, tree->number, frame->variables[3], &frame->variables[1]);
        return LITERAL;
    case IF:
        return RunBlock(frame, tree->parts[1 + value % 2]);
    case SWITCH:
        ending = RunBlock(frame, tree->parts[1 + MIN(value % 4, 2)]);
        ending = value % 4 == 0 && ending == LITERAL ? RunBlock(frame, tree->parts[2]) : ending;
        return ending == BREAK ? LITERAL : ending;
    case FOR:
    case DO:
        return RunLoop(frame, tree, value % 4);
    default:
        return value % 3 == 0 ? tree->kind : LITERAL;
    }
}

static Kind RunBlock(Frame *frame, const Tree *tree) {
    Kind ending = LITERAL;
    for (; tree && ending == LITERAL; tree = tree->next) {
        ending = RunStatement(frame, tree);
    }
    return ending;
}

// The optimiser turns variables into phis, and gives control flow other shapes.
static RpBytes Optimise(RpBytes code) {
    Test_WriteFile(Path_InScratch("plain.spv"), code.data, code.size);
    Shell_Expect(0, "spirv-opt --target-env=vulkan1.3 -O plain.spv -o optimised.spv");
    return Test_ReadFile(Path_InScratch("optimised.spv"));
}

static void CheckProgram(uint64_t seed) {
    Author author = {{seed}};
    Tree *functions[FUNCTIONS];
    Bytes_AppendString(&author.text, "layout(local_size_x = 32) in; uint array[20];\n"
                                     "layout(push_constant) uniform P { uint pushed[4]; };\n");
    for (; author.function < FUNCTIONS; author.function++) {
        Bytes_Format(&author.text,
                     "uint f%u(uint v0, inout uint v1) { uint v2 = 1u, v3 = pushed[0];",
                     author.function);
        functions[author.function] = WriteBlock(&author, 1 + author.function);
        Bytes_AppendString(&author.text, "return v0 + v2 * 5u + v3 * 7u; }\n");
    }
    Bytes_AppendString(
        &author.text,
        "void main() { uint b = id / 3u; uint a = f2(id * 7u, b); results[id] += a + b * 11u; }");
    const uint32_t uniforms[UNIFORMS] = {Pick(&author, 50), Pick(&author, 50), Pick(&author, 50),
                                         Pick(&author, 50)};
    const RpBytes code = Compute(Bytes_String(&author.text));
    const uint32_t *results = Job_Run(&(Job){seed % 3 == 1 ? Optimise(code) : code,
                                             {INVOCATIONS / 32},
                                             uniforms,
                                             sizeof uniforms,
                                             INVOCATIONS * sizeof *results});
    for (uint32_t id = 0; id < INVOCATIONS; id++) {
        Invocation invocation = {functions, uniforms};
        uint32_t second = id / 3;
        const uint32_t first = CallFunction(&invocation, FUNCTIONS - 1, id * 7, &second);
        cr_assert_eq(results[id], invocation.result + first + second * 11,
                     "seed %u, invocation %u of\n%s", (uint32_t)seed, id,
                     Bytes_String(&author.text));
    }
    Bytes_Free(&author.text);
    Arena_Free(&author.arena);
}

// REPRISE_TEST_PROGRAMS=N makes a longer run.
Test(control_flow, random_programs_match_an_interpreter) {
    const char *wanted = getenv("REPRISE_TEST_PROGRAMS");
    for (uint64_t seed = 0; seed < (wanted ? strtoull(wanted, NULL, 10) : PROGRAMS); seed++) {
        CheckProgram(seed);
    }
}
