/**
 * Reads tables from text files and workbooks, as loggers, spreadsheets and people write them.
 * {@link io.meanmesh.datasets.table.Table} detects the encoding, separator and header, and parses numbers. What the
 * columns mean is left to the callers.
 */
@NullMarked
package io.meanmesh.datasets.table;

import org.jspecify.annotations.NullMarked;
