package dev.flashrig.hardware.image;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The two mapped copies of the snapshot at the end of the file. A commit writes the one that is not valid, then stores
 * the commit word. Their space is taken from the host's disk beforehand, where that can fail cleanly, so a commit cannot.
 */
final class Copies {
    private final ImageFile file;
    private final WordTable table;
    private final long offset;
    /** Empty until the first {@link #reserve}, before which the file is not changed. */
    private final List<ByteBuffer> mapped = new ArrayList<>();

    private int copyBytes;
    private int valid;

    Copies(ImageFile file, Header header, WordTable table, int copyBytes, int valid) {
        this.file = file;
        this.table = table;
        this.copyBytes = copyBytes;
        this.valid = valid;
        offset = header.copiesOffset();
    }

    /** Makes room for a snapshot of this size, which is at most {@link Commit#MAX_COPY_BYTES}. */
    void reserve(long sizeBytes) throws IOException {
        int wantedBytes = copyBytes;
        while (wantedBytes < sizeBytes) {
            wantedBytes *= 2;
        }
        if (wantedBytes == copyBytes && !mapped.isEmpty()) {
            return;
        }
        file.allocate(offset, 2L * wantedBytes);
        List<ByteBuffer> halves = List.of(file.map(offset, wantedBytes), file.map(offset + wantedBytes, wantedBytes));
        mapped.clear();
        mapped.addAll(halves);
        if (wantedBytes > copyBytes) {
            // Both old copies lie within the first new one.
            valid = 0;
            copyBytes = wantedBytes;
        }
    }

    void commit(SnapshotWriter writer) {
        int target = 1 - valid;
        table.setCommit(Commit.word(writer.write(mapped.get(target)), copyBytes, target));
        valid = target;
    }
}
