#include "inspect/report/grid.h"

#include <string.h>

enum {
    COLUMN_GAP = 2,
    PART_GAP = 1,
    WIDEST_COLUMN = 112, // a longer cell pushes its own row along and leaves the others alone
};

void Key_Print(const char *key, Bytes *out) {
    for (; *key != '\0'; key++) {
        Bytes_Append(out, *key == '_' ? " " : key, 1);
    }
}

void Grid_BeginRow(Grid *grid) {
    grid->next_column = 0;
    grid->row_is_empty = true;
}

// The place of a column that the row has not passed, or else the number of columns.
static size_t Grid_Find(const Grid *grid, const char *key, uint32_t part) {
    size_t at = grid->next_column;
    while (at < grid->columns.count && (grid->columns.items[at].part != part ||
                                        strcmp(grid->columns.items[at].key, key) != 0)) {
        at++;
    }
    return at;
}

void Grid_Skip(Grid *grid, const char *key) {
    const size_t at = Grid_Find(grid, key, 0);
    grid->next_column = at < grid->columns.count ? at + 1 : grid->next_column;
}

// Finds the column, or makes it after the row's last one.
static GridColumn *Grid_Column(Grid *grid, const char *key, uint32_t part, Align align) {
    size_t at = Grid_Find(grid, key, part);
    if (at == grid->columns.count) {
        const size_t count = grid->columns.count;
        if (!ARRAY_RESERVE(&grid->columns, count + 1)) {
            return NULL;
        }
        GridColumn *columns = grid->columns.items;
        at = grid->next_column;
        while (at < count && columns[at].part > part) {
            at++;
        }
        memmove(columns + at + 1, columns + at, (count - at) * sizeof *columns);
        columns[at] = (GridColumn){key, part, align, .id = grid->columns.count++};
    }
    grid->next_column = at + 1;
    return &grid->columns.items[at];
}

Bytes *Grid_Cell(Grid *grid, const char *key, uint32_t part, Align align) {
    const GridColumn *column = Grid_Column(grid, key, part, align);
    if (!column ||
        !ARRAY_PUSH(&grid->cells, (GridCell){column->id, grid->text.size, grid->row_is_empty})) {
        grid->text.failed = true;
    }
    grid->rows += grid->row_is_empty;
    grid->row_is_empty = false;
    return &grid->text;
}

static RpBytes Grid_CellText(const Grid *grid, size_t cell) {
    const size_t start = grid->cells.items[cell].start;
    const bool last = cell + 1 == grid->cells.count;
    const size_t end = last ? grid->text.size : grid->cells.items[cell + 1].start;
    return (RpBytes){end > start ? grid->text.data + start : NULL, end - start};
}

// Counts characters, passing over the escapes that select colours.
static size_t Text_Width(RpBytes text) {
    const uint8_t *bytes = text.data;
    size_t width = 0;
    bool in_escape = false;
    for (size_t i = 0; i < text.size; i++) {
        in_escape |= bytes[i] == '\033';
        width += !in_escape && (bytes[i] & 0xC0) != 0x80;
        in_escape &= bytes[i] != 'm';
    }
    return width;
}

// The width of a column together with the further parts that follow it.
static size_t Grid_SpanWidth(const Grid *grid, size_t first, size_t *last) {
    size_t width = grid->columns.items[first].width;
    for (*last = first; *last + 1 < grid->columns.count && grid->columns.items[*last + 1].part > 0;
         ++*last) {
        width += PART_GAP + grid->columns.items[*last + 1].width;
    }
    return width;
}

static void Grid_Measure(Grid *grid, bool headings) {
    size_t at = 0;
    for (size_t cell = 0; cell < grid->cells.count; cell++) {
        at = grid->cells.items[cell].opens_row ? 0 : at;
        while (grid->columns.items[at].id != grid->cells.items[cell].column) {
            at++;
        }
        const size_t width = Text_Width(Grid_CellText(grid, cell));
        GridColumn *column = &grid->columns.items[at];
        column->width =
            width > WIDEST_COLUMN ? MAX(column->width, WIDEST_COLUMN) : MAX(column->width, width);
    }
    for (size_t first = 0, last; headings && first < grid->columns.count; first = last + 1) {
        const size_t width = Grid_SpanWidth(grid, first, &last);
        const size_t needed = strlen(grid->columns.items[first].key);
        grid->columns.items[first].width += needed > width ? needed - width : 0;
    }
}

// Writes blanks only before text, so that no line ends in them.
typedef struct Line {
    Bytes *out;
    size_t owed;
} Line;

static void Line_Pay(Line *line) {
    uint8_t *blanks = line->owed > 0 ? Bytes_Extend(line->out, line->owed) : NULL;
    if (blanks) {
        memset(blanks, ' ', line->owed);
    }
    line->owed = 0;
}

static void Grid_PrintHeadings(const Grid *grid, const GridStyle *style, Bytes *out) {
    Line line = {out, style->indent};
    Bytes_AppendString(out, style->dim);
    for (size_t first = 0, last; first < grid->columns.count; first = last + 1) {
        const GridColumn *column = &grid->columns.items[first];
        const size_t spare = Grid_SpanWidth(grid, first, &last) - strlen(column->key);
        const bool right = column->align == ALIGN_RIGHT && last == first;
        line.owed += right ? spare : 0;
        Line_Pay(&line);
        Key_Print(column->key, out);
        line.owed = COLUMN_GAP + (right ? 0 : spare);
    }
    Bytes_Format(out, "%s\n", style->plain);
}

// Returns the first cell of the next row.
static size_t Grid_PrintRow(const Grid *grid, size_t cell, size_t indent, Bytes *out) {
    Line line = {out, indent};
    const size_t first_cell = cell;
    for (size_t at = 0; at < grid->columns.count; at++) {
        const GridColumn *column = &grid->columns.items[at];
        const bool filled = cell < grid->cells.count &&
                            grid->cells.items[cell].column == column->id &&
                            (cell == first_cell || !grid->cells.items[cell].opens_row);
        const RpBytes text = filled ? Grid_CellText(grid, cell++) : (RpBytes){0};
        const size_t spare = column->width - MIN(column->width, Text_Width(text));
        line.owed += at == 0 ? 0 : column->part > 0 ? PART_GAP : COLUMN_GAP;
        line.owed += column->align == ALIGN_RIGHT ? spare : 0;
        if (text.size > 0) {
            Line_Pay(&line);
            Bytes_Append(out, text.data, text.size);
        }
        line.owed += column->align == ALIGN_LEFT ? spare : 0;
    }
    Bytes_AppendString(out, "\n");
    return cell;
}

void Grid_Print(Grid *grid, const GridStyle *style, Bytes *out) {
    out->failed |= grid->text.failed;
    if (grid->cells.count > 0 && !grid->text.failed) {
        Grid_Measure(grid, style->headings);
        if (style->headings && grid->headed_columns != grid->columns.count) {
            Grid_PrintHeadings(grid, style, out);
            grid->headed_columns = grid->columns.count;
        }
        for (size_t cell = 0; cell < grid->cells.count;) {
            cell = Grid_PrintRow(grid, cell, style->indent, out);
        }
    }
    grid->cells.count = grid->text.size = grid->rows = 0;
}

void Grid_Reset(Grid *grid) {
    grid->columns.count = grid->headed_columns = 0;
}

void Grid_Free(Grid *grid) {
    ARRAY_FREE(&grid->columns);
    ARRAY_FREE(&grid->cells);
    Bytes_Free(&grid->text);
}
