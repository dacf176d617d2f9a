package io.meanmesh.transport;

import java.io.IOException;
import java.util.List;

/**
 * A folder of files. What a call has written survives a power cut once it returns, unless the implementation says
 * otherwise; a cut during one may tear it.
 */
public interface Disk {
    /** The files' names, sorted. */
    List<String> list() throws IOException;

    /** In bytes; 0 for a file that is not there. */
    long size(String name) throws IOException;

    /** Up to so many bytes, from an offset. */
    byte[] read(String name, long offset, int length) throws IOException;

    /** Adds to a file, or starts it. After a failure, any beginning of the bytes may be there. */
    void append(String name, byte[] bytes) throws IOException;

    /** Gives a file new contents, all at once or not at all. */
    void replace(String name, byte[] bytes) throws IOException;

    void truncate(String name, long size) throws IOException;

    void rename(String name, String newName) throws IOException;

    void delete(String name) throws IOException;
}
