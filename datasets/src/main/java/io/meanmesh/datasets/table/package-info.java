/**
 * Text tables as loggers, spreadsheets and people write them: encoding, separator, title, header and the spelling of
 * cells. What the columns mean is left to the callers.
 */
@NullMarked
package io.meanmesh.datasets.table;

import org.jspecify.annotations.NullMarked;
