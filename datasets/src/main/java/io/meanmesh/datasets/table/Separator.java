package io.meanmesh.datasets.table;

/** What stands between cells. The order is the order of trust: commas and spaces also occur inside cells. */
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
