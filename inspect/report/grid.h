// Rows of text whose cells line up in columns. A column exists once a row fills it.
#ifndef INSPECT_REPORT_GRID_H
#define INSPECT_REPORT_GRID_H

#include "format/base/array.h"
#include "format/base/bytes.h"

typedef enum Align {
    ALIGN_LEFT,
    ALIGN_RIGHT,
} Align;

typedef struct GridColumn {
    const char *key; // outlives the grid's rows
    uint32_t part;   // the components of a vector stand side by side under one heading
    Align align;
    size_t width;
    size_t id; // what cells know it by, since columns move as others are put between them
} GridColumn;

typedef struct GridCell {
    size_t column;
    size_t start; // in the grid's text; the cell reaches to the next one's start
    bool opens_row;
} GridCell;

// All zero is empty.
typedef struct Grid {
    ARRAY(GridColumn) columns;
    ARRAY(GridCell) cells;
    Bytes text; // its `failed` stands for the whole grid
    size_t rows;
    size_t next_column; // where the search for the next cell's column starts
    bool row_is_empty;
    size_t headed_columns; // how many there were when the headings were last printed
} Grid;

typedef struct GridStyle {
    size_t indent;
    bool headings;
    const char *dim; // escapes around the headings
    const char *plain;
} GridStyle;

void Grid_BeginRow(Grid *grid);

// Starts a cell, whose text the caller appends to the result. The text is valid UTF-8, and any
// escape in it only selects a colour.
Bytes *Grid_Cell(Grid *grid, const char *key, uint32_t part, Align align);

// Leaves a cell empty, so that a column which is new in this row goes after that one.
void Grid_Skip(Grid *grid, const char *key);

// Appends the rows and drops them. The columns stay, so that later rows line up with these.
void Grid_Print(Grid *grid, const GridStyle *style, Bytes *out);

// Forgets the columns.
void Grid_Reset(Grid *grid);
void Grid_Free(Grid *grid);

// Appends a key as words: "written_by" becomes "written by".
void Key_Print(const char *key, Bytes *out);

#endif
