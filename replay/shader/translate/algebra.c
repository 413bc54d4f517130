// Dot products and matrices. Every sum runs from its first term to its last.
#include "replay/shader/translate/translator.h"

// A view of numbers as a matrix.
typedef struct Matrix {
    const Numbers *numbers;
    uint32_t rows;
    uint32_t columns;
} Matrix;

static Number At(Matrix matrix, uint32_t row, uint32_t column) {
    return matrix.numbers->at[column * matrix.rows + row];
}

static Numbers Multiply(Ir *ir, Matrix a, Matrix b) {
    if (a.columns != b.rows || a.rows * b.columns > MAX_NUMBERS) {
        Ir_Fail(ir, RP_ERROR_SHADER, "the sizes of a product's factors do not match");
    }
    Numbers product = {.count = a.rows * b.columns};
    for (uint32_t i = 0; i < product.count; i++) {
        for (uint32_t k = 0; k < a.columns; k++) {
            const Number term =
                Number_Binary(ir, OP_FMUL, At(a, i % a.rows, k), At(b, k, i / a.rows));
            product.at[i] = k == 0 ? term : Number_Binary(ir, OP_FADD, product.at[i], term);
        }
    }
    return product;
}

Number Numbers_Dot(Ir *ir, const Numbers *a, const Numbers *b) {
    return Multiply(ir, (Matrix){a, 1, a->count}, (Matrix){b, b->count, 1}).at[0];
}

// The determinant of the rows and columns whose bits are set.
static Number Minor(Ir *ir, Matrix matrix, uint32_t rows, uint32_t columns) {
    const uint32_t row = (uint32_t)__builtin_ctz(rows);
    if (rows == 1U << row) {
        return At(matrix, row, (uint32_t)__builtin_ctz(columns));
    }
    Number sum = {0};
    for (uint32_t left = columns, i = 0; left != 0; left &= left - 1, i++) {
        const uint32_t column = (uint32_t)__builtin_ctz(left);
        const Number rest = Minor(ir, matrix, rows ^ 1U << row, columns ^ 1U << column);
        const Number term = Number_Binary(ir, OP_FMUL, At(matrix, row, column), rest);
        sum = i == 0 ? term : Number_Binary(ir, i % 2 ? OP_FSUB : OP_FADD, sum, term);
    }
    return sum;
}

Number Matrix_Determinant(Ir *ir, const Numbers *matrix, uint32_t size) {
    if (size < 2 || size > MAX_COMPONENTS || size * size != matrix->count) {
        Ir_Fail(ir, RP_ERROR_SHADER, "a matrix is not square");
    }
    return Minor(ir, (Matrix){matrix, size, size}, (1U << size) - 1, (1U << size) - 1);
}

Numbers Matrix_Inverse(Ir *ir, const Numbers *matrix, uint32_t size) {
    const Number determinant = Matrix_Determinant(ir, matrix, size);
    const uint32_t all = (1U << size) - 1;
    Numbers inverse = {.count = matrix->count};
    for (uint32_t i = 0; i < inverse.count; i++) {
        const uint32_t row = i % size;
        const uint32_t column = i / size;
        const Number minor =
            Minor(ir, (Matrix){matrix, size, size}, all ^ 1U << column, all ^ 1U << row);
        inverse.at[i] = Number_Binary(ir, OP_FDIV,
                                      (row + column) % 2 ? Number_Unary(ir, OP_FNEG, minor) : minor,
                                      determinant);
    }
    return inverse;
}

// A vector is a row or a column, as asked.
static Matrix ReadMatrix(Translator *translator, uint32_t index, Numbers *numbers, bool is_row) {
    const Type *type = Operand_Value(translator, index).type;
    *numbers = Operand_Numbers(translator, index);
    if (type->kind == TYPE_MATRIX) {
        return (Matrix){numbers, type->element->count, type->count};
    }
    return is_row ? (Matrix){numbers, 1, numbers->count} : (Matrix){numbers, numbers->count, 1};
}

static void Transpose(Translator *translator) {
    Numbers numbers;
    const Matrix matrix = ReadMatrix(translator, 3, &numbers, false);
    Numbers result = {.count = numbers.count};
    for (uint32_t i = 0; i < result.count; i++) {
        result.at[i] = At(matrix, i / matrix.columns, i % matrix.columns);
    }
    Result_SetNumbers(translator, &result);
}

// ---- Integer dot products

// A scalar is four packed bytes.
static Numbers ReadIntegers(Translator *translator, uint32_t index, uint32_t bits, bool is_signed) {
    Ir *ir = &translator->ir;
    const Numbers given = Operand_Numbers(translator, index);
    Numbers numbers = {.count = given.count == 1 ? 4 : given.count};
    for (uint32_t i = 0; i < numbers.count; i++) {
        const Number part =
            given.count == 1
                ? Number_ResizeInteger(
                      ir, Number_WithInteger(ir, OP_SHIFT_RIGHT, given.at[0], 8 * i), 8, false)
                : given.at[i];
        numbers.at[i] = Number_ResizeInteger(ir, part, bits, is_signed);
    }
    return numbers;
}

static Number AddSaturating(Ir *ir, Number a, Number b, bool is_signed) {
    const Number sum = Number_Binary(ir, OP_ADD, a, b);
    if (!is_signed) {
        const Number wraps = Number_Binary(ir, OP_ULESS, sum, a);
        return Number_Select(ir, wraps, Number_Integer(ir, a.bits, UINT64_MAX), sum);
    }
    const Number from_a = Number_Binary(ir, OP_XOR, sum, a);
    const Number from_both = Number_Binary(ir, OP_AND, from_a, Number_Binary(ir, OP_XOR, sum, b));
    const Number sign = Number_WithInteger(ir, OP_SHIFT_SIGNED, a, a.bits - 1);
    const Number extreme = Number_WithInteger(ir, OP_XOR, sign, LaneMask_First(a.bits - 1));
    return Number_Select(ir, Number_WithInteger(ir, OP_SLESS, from_both, 0), extreme, sum);
}

// The opcodes run signed, unsigned, mixed; first plain, then accumulating.
static void IntegerDot(Translator *translator) {
    Ir *ir = &translator->ir;
    const uint32_t signs = (translator->opcode - SpvOpSDot) % 3;
    const uint32_t bits = Operand_Type(translator, 1)->bits;
    const Numbers a = ReadIntegers(translator, 3, bits, signs != 1);
    const Numbers b = ReadIntegers(translator, 4, bits, signs == 0);
    Number sum = Number_Integer(ir, bits, 0);
    for (uint32_t i = 0; i < a.count; i++) {
        sum = Number_Binary(ir, OP_ADD, sum, Number_Binary(ir, OP_MUL, a.at[i], b.at[i]));
    }
    if (translator->opcode >= SpvOpSDotAccSat) {
        sum = AddSaturating(ir, sum, Operand_Number(translator, 5), signs != 1);
    }
    Result_SetNumber(translator, sum);
}

bool Translate_Algebra(Translator *translator) {
    const SpvOp opcode = translator->opcode;
    if (opcode >= SpvOpVectorTimesMatrix && opcode <= SpvOpDot) {
        Numbers left;
        Numbers right;
        const Matrix a = ReadMatrix(translator, 3, &left, opcode != SpvOpOuterProduct);
        const Matrix b = ReadMatrix(translator, 4, &right, opcode == SpvOpOuterProduct);
        const Numbers product = Multiply(&translator->ir, a, b);
        Result_SetNumbers(translator, &product);
    } else if (opcode == SpvOpTranspose) {
        Transpose(translator);
    } else if (opcode >= SpvOpSDot && opcode <= SpvOpSUDotAccSat) {
        IntegerDot(translator);
    } else {
        return false;
    }
    return true;
}
