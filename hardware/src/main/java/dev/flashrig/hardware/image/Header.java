package dev.flashrig.hardware.image;

import dev.flashrig.firmware.api.InputException;
import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.hardware.nand.GeometryOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The start of an image, which never changes, and the places of the other parts, which follow from it.
 *
 * @param seed decides the fate of the cells
 */
record Header(Geometry geometry, long seed) {
    static final int VERSION = 1;
    static final int TABLE_OFFSET = 4096;

    private static final byte[] MAGIC = "flashrig".getBytes(StandardCharsets.US_ASCII);
    private static final int VERSION_OFFSET = 8;
    private static final int GEOMETRY_OFFSET = 12;
    private static final int CHECKSUM_OFFSET = 44;
    private static final int BYTES = 48;
    private static final int ALIGNMENT_BYTES = 4096;

    static Header read(ImageFile file) throws IOException {
        byte[] bytes = new byte[BYTES];
        int lengthBytes = (int) Math.min(BYTES, file.lengthBytes());
        file.read(0, bytes, 0, lengthBytes);
        if (lengthBytes == 0) {
            throw file.refusal("is empty; remove it, and a new image is created in its place");
        }
        if (!Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw file.refusal("is not a flashrig image; give an image, or a path that does not exist yet");
        }
        file.requireLength(BYTES);
        ByteBuffer fields = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        long version = Integer.toUnsignedLong(fields.getInt(VERSION_OFFSET));
        if (version > VERSION) {
            throw file.refusal("has format version " + version + ", and this release reads up to version " + VERSION
                    + "; use a newer flashrig");
        }
        if (fields.getInt(CHECKSUM_OFFSET) != new Checksums().of(bytes, 0, CHECKSUM_OFFSET)) {
            throw file.damaged("its header");
        }
        fields.position(GEOMETRY_OFFSET);
        Geometry geometry = new Geometry(
                fields.getInt(), fields.getInt(), fields.getInt(), fields.getInt(), fields.getInt(), fields.getInt());
        try {
            GeometryOptions.check(geometry);
        } catch (InputException e) {
            throw file.refusal("has a geometry that this release cannot use: " + e.getMessage());
        }
        return new Header(geometry, fields.getLong());
    }

    void write(ImageFile file) throws IOException {
        ByteBuffer fields = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
        fields.put(MAGIC).putInt(VERSION);
        for (int value : GeometryOptions.values(geometry)) {
            fields.putInt(value);
        }
        fields.putLong(seed).putInt(new Checksums().of(fields.array(), 0, CHECKSUM_OFFSET));
        file.write(0, fields.array(), 0, BYTES);
    }

    int tableBytes() {
        return (1 + geometry.blocks()) * Long.BYTES;
    }

    long pagesOffset() {
        return aligned(TABLE_OFFSET + tableBytes());
    }

    long copiesOffset() {
        return aligned(pagesOffset() + (long) geometry.pages() * ImagePages.recordBytes(geometry));
    }

    private static long aligned(long offset) {
        return (offset + ALIGNMENT_BYTES - 1) & -ALIGNMENT_BYTES;
    }
}
