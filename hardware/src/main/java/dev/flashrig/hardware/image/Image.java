package dev.flashrig.hardware.image;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.hardware.nand.GeometryOptions;
import dev.flashrig.hardware.nand.PageStore;
import dev.flashrig.hardware.sram.HeapRegion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** An open image. Until the first commit an existing file is left as it is, and a new one has no name. */
public final class Image {
    /** Room kept beside the regions, so that the configuration can change on a full disk. */
    private static final int HEADROOM_BYTES = 4096;

    private final ImageFile file;
    private final long seed;
    private final long[] blockStates;
    private final ImagePages pages;
    private final Copies copies;
    private Snapshot snapshot;
    private SnapshotWriter writer;
    private boolean committed;
    private boolean closed;

    /** What an existing file holds besides its pages. */
    private record Stored(Header header, WordTable table, Commit commit, Snapshot snapshot) {
        static Stored read(ImageFile file) throws IOException {
            Header header = Header.read(file);
            file.requireLength(header.copiesOffset() + 2L * Commit.MIN_COPY_BYTES);
            WordTable table = WordTable.read(file, header);
            Commit commit = table.commit();
            file.requireLength(header.copiesOffset() + 2L * commit.copyBytes());
            return new Stored(header, table, commit, Snapshot.read(file, header, commit));
        }
    }

    private Image(ImageFile file, Stored stored, WordTable table) {
        this.file = file;
        seed = stored.header().seed();
        blockStates = stored.table().blockStates(stored.header().geometry());
        pages = new ImagePages(file, stored.header(), table);
        copies = new Copies(
                file,
                stored.header(),
                table,
                stored.commit().copyBytes(),
                stored.commit().copy());
        snapshot = stored.snapshot();
        writer = new SnapshotWriter(snapshot);
    }

    /** The configuration of the last commit, or nothing if there is no such file. */
    public static Optional<Map<String, String>> storedConfiguration(Path path) {
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        try (ImageFile file = ImageFile.open(path, false)) {
            return Optional.of(Stored.read(file).snapshot().configuration());
        } catch (IOException e) {
            throw failure("cannot read", path, e);
        }
    }

    /** Opens and locks the image, or starts a new one with the seed and the blocks' states. */
    public static Image open(Path path, Geometry geometry, long seed, Supplier<long[]> factoryStates) {
        boolean exists = Files.exists(path);
        try {
            ImageFile file = exists ? ImageFile.open(path, true) : ImageFile.draft(path);
            try {
                return exists ? reopen(file, geometry) : create(file, new Header(geometry, seed), factoryStates.get());
            } catch (IOException | RuntimeException e) {
                file.close();
                throw e;
            }
        } catch (IOException e) {
            throw failure(exists ? "cannot open" : "cannot create", path, e);
        }
    }

    private static Image create(ImageFile file, Header header, long[] blockStates) throws IOException {
        header.write(file);
        WordTable table = WordTable.create(file, header, blockStates);
        Commit none = Commit.of(Commit.word(0, Commit.MIN_COPY_BYTES, 1));
        return new Image(file, new Stored(header, table, none, Snapshot.EMPTY), table);
    }

    private static Image reopen(ImageFile file, Geometry wanted) throws IOException {
        Stored stored = Stored.read(file);
        int[] has = GeometryOptions.values(stored.header().geometry());
        int[] asked = GeometryOptions.values(wanted);
        int at = Arrays.mismatch(has, asked);
        if (at >= 0) {
            throw file.refusal("has " + GeometryOptions.OPTIONS.get(at).key() + "=" + has[at] + ", not " + asked[at]
                    + "; leave out the conflicting option or device, or use a new image");
        }
        return new Image(file, stored, WordTable.open(file, stored.header()));
    }

    /** The seed that the image was created with. */
    public long seed() {
        return seed;
    }

    /** The state of each block when the image was opened; the array is the caller's to keep. */
    public long[] blockStates() {
        return blockStates;
    }

    public PageStore pages() {
        return pages;
    }

    /** The reads and writes of pages that the host's disk has refused. */
    public long errors() {
        return pages.errors();
    }

    public List<HeapRegion> regions() {
        return snapshot.regions();
    }

    /** Has the next commit store these regions, or refuses them if there is no room. */
    public void setRegions(List<HeapRegion> regions) {
        int headroomBytes = regions.size() > regions().size() ? HEADROOM_BYTES : 0;
        replace(new Snapshot(snapshot.configuration(), regions), headroomBytes);
    }

    /** Has the next commit store this configuration. */
    public void setConfiguration(Map<String, String> configuration) {
        if (!configuration.equals(snapshot.configuration())) {
            replace(new Snapshot(Map.copyOf(configuration), regions()), 0);
        }
    }

    private void replace(Snapshot next, int headroomBytes) {
        long sizeBytes = next.sizeBytes() + headroomBytes;
        if (sizeBytes > Commit.MAX_COPY_BYTES) {
            throw file.refusal("cannot hold " + sizeBytes + " bytes of non-volatile memory; the limit is 1 GiB");
        }
        if (committed) {
            try {
                copies.reserve(sizeBytes);
            } catch (IOException e) {
                throw failure("cannot enlarge", file.path(), e);
            }
        }
        snapshot = next;
        writer = new SnapshotWriter(next);
    }

    /** Stores configuration and regions, all or nothing. Only the first commit can fail. */
    public void commit() {
        if (closed) {
            throw new IllegalStateException(file.path() + " is closed");
        }
        if (!committed) {
            commitFirst();
        } else if (writer.hasChanges()) {
            copies.commit(writer);
        }
    }

    private void commitFirst() {
        try {
            copies.reserve(Math.min(Commit.MAX_COPY_BYTES, snapshot.sizeBytes() + HEADROOM_BYTES));
            copies.commit(writer);
            file.publish();
        } catch (IOException e) {
            throw failure("cannot write", file.path(), e);
        }
        committed = true;
    }

    public void sync() throws IOException {
        commit();
        file.sync();
    }

    /** Syncs if anything was ever committed, and unlocks. */
    public void close() {
        try (file) {
            if (committed && !closed) {
                sync();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        } finally {
            closed = true;
        }
    }

    private static InputException failure(String action, Path path, IOException cause) {
        String reason = cause instanceof FileSystemException named ? named.getReason() : cause.getMessage();
        if (reason == null) {
            reason = cause instanceof AccessDeniedException ? "Permission denied" : cause.toString();
        }
        return new InputException(action + " " + path + ": " + reason, cause);
    }
}
