package io.meanmesh.datasets.table;

/** What separates a row's cells. Detection tries them in this order, since commas and spaces also occur in cells. */
enum Separator {
    TAB('\t'),
    SEMICOLON(';'),
    BAR('|'),
    COMMA(','),
    SPACES(' ');

    final char symbol;

    Separator(char symbol) {
        this.symbol = symbol;
    }
}
