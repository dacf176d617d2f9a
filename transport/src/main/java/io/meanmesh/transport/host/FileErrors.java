package io.meanmesh.transport.host;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Puts the failures of files into words for an operator. */
public final class FileErrors {
    private FileErrors() {}

    /** Why a file cannot be used, as the end of a sentence, with a full stop. */
    public static String describe(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "there is no such file or folder.";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied.";
        }
        if (failure instanceof FileAlreadyExistsException inTheWay) {
            return inTheWay.getFile() + " is in the way.";
        }
        return (failure instanceof FileSystemException named ? named.getReason() : failure.getMessage()) + ".";
    }
}
