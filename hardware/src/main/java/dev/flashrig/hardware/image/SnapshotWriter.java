package dev.flashrig.hardware.image;

import static dev.flashrig.hardware.sram.HeapRegion.LINE_BYTES;

import dev.flashrig.hardware.sram.HeapRegion;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Brings the two copies of one snapshot's layout up to date in turn. A copy was last written two commits ago, so it gets
 * the lines that changed since the last commit and those that changed before it.
 */
final class SnapshotWriter {
    private final Checksums checksums = new Checksums();
    private final byte[] lineBytes = new byte[LINE_BYTES];
    private final Part[] parts;
    private final int[] lineCrcs;
    private int checksum;

    private record Part(ByteBuffer content, int firstLine, BitSet changed, BitSet lagging) {}

    /** Starts with every line changed. */
    SnapshotWriter(Snapshot snapshot) {
        parts = new Part[1 + snapshot.regions().size()];
        int line = addPart(0, snapshot.directory(), 0);
        for (int at = 1; at < parts.length; at++) {
            HeapRegion region = snapshot.regions().get(at - 1);
            line = addPart(at, region.bytes(), line);
            region.trackChanges(parts[at].changed());
        }
        lineCrcs = new int[line];
    }

    private int addPart(int index, byte[] bytes, int firstLine) {
        int lines = Snapshot.lines(bytes.length);
        parts[index] = new Part(ByteBuffer.wrap(bytes), firstLine, new BitSet(lines), new BitSet(lines));
        parts[index].changed().set(0, lines);
        return firstLine + lines;
    }

    boolean hasChanges() {
        for (Part part : parts) {
            if (!part.changed().isEmpty()) {
                return true;
            }
        }
        return false;
    }

    /** Updates the copy that the last call did not, and returns its checksum. */
    int write(ByteBuffer copy) {
        for (Part part : parts) {
            BitSet lines = part.lagging();
            lines.or(part.changed());
            for (int line = lines.nextSetBit(0); line >= 0; line = lines.nextSetBit(line + 1)) {
                writeLine(part, line, copy);
            }
            lines.clear();
            lines.or(part.changed());
            part.changed().clear();
        }
        return checksum;
    }

    private void writeLine(Part part, int lineInPart, ByteBuffer copy) {
        int lengthBytes = Math.min(LINE_BYTES, part.content().capacity() - lineInPart * LINE_BYTES);
        part.content().get(lineInPart * LINE_BYTES, lineBytes, 0, lengthBytes);
        Arrays.fill(lineBytes, lengthBytes, LINE_BYTES, (byte) 0);
        int line = part.firstLine() + lineInPart;
        copy.put(line * LINE_BYTES, lineBytes);
        if (part.changed().get(lineInPart)) {
            int crc = checksums.of(lineBytes, 0, LINE_BYTES);
            checksum += Snapshot.term(line, crc - lineCrcs[line]);
            lineCrcs[line] = crc;
        }
    }
}
