package dev.flashrig.launcher;

import dev.flashrig.firmware.api.InputException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A private temporary folder that is deleted with all that is in it. */
public final class ScratchFolder implements AutoCloseable {
    private final Path path;

    private ScratchFolder(Path path) {
        this.path = path;
    }

    /**
     * Creates a folder that only its owner can enter.
     *
     * @throws InputException if the system's temporary folder cannot be written
     */
    public static ScratchFolder create() {
        try {
            return new ScratchFolder(Files.createTempDirectory("flashrig-"));
        } catch (IOException e) {
            throw new InputException(
                    "cannot write to the temporary folder " + System.getProperty("java.io.tmpdir")
                            + "; set TMPDIR to one that you can write to",
                    e);
        }
    }

    /** Where the folder is. */
    public Path path() {
        return path;
    }

    /** Deletes what it can, and follows no link. */
    @Override
    public void close() {
        delete(path.toFile());
    }

    private static void delete(File file) {
        File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
        if (children != null) {
            for (File child : children) {
                delete(child);
            }
        }
        file.delete();
    }
}
