package dev.flashrig.hardware.image;

import dev.flashrig.firmware.api.hardware.Geometry;
import dev.flashrig.hardware.nand.BlockState;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The commit word, then a word for each block. A word has 48 bits of value and 16 of check, and changes by one aligned
 * store to mapped memory, so the death of the process finds it wholly old or wholly new.
 *
 * <p>No word is zero, so no copying tool can have turned a part of the table into a hole, and a store needs no space.
 */
final class WordTable {
    private static final VarHandle WORDS = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long NOT_ZERO = 1L << 63;

    private final Checksums checksums = new Checksums();
    private final ByteBuffer checked =
            ByteBuffer.allocate(Integer.BYTES + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private final ImageFile file;
    private final ByteBuffer words;

    private WordTable(ImageFile file, ByteBuffer words) {
        this.file = file;
        this.words = words;
    }

    /** Writes the table of a new image, which has no commit yet. */
    static WordTable create(ImageFile file, Header header, long[] blockStates) throws IOException {
        file.allocate(Header.TABLE_OFFSET, header.tableBytes());
        WordTable table = open(file, header);
        for (int block = 0; block < blockStates.length; block++) {
            table.setBlockState(block, blockStates[block]);
        }
        return table;
    }

    static WordTable open(ImageFile file, Header header) throws IOException {
        return new WordTable(file, file.map(Header.TABLE_OFFSET, header.tableBytes()));
    }

    /** Reads the table into the heap, where looking at a damaged one cannot fault. */
    static WordTable read(ImageFile file, Header header) throws IOException {
        byte[] bytes = new byte[header.tableBytes()];
        file.read(Header.TABLE_OFFSET, bytes, 0, bytes.length);
        return new WordTable(file, ByteBuffer.wrap(bytes));
    }

    Commit commit() {
        long word = word(0);
        if (word != sealed(0, word & BlockState.MASK) || !Commit.of(word).isPossible()) {
            throw file.damaged("its commit word");
        }
        return Commit.of(word);
    }

    void setCommit(long value) {
        set(0, value);
    }

    long[] blockStates(Geometry geometry) {
        long[] states = new long[geometry.blocks()];
        for (int block = 0; block < states.length; block++) {
            long word = word(1 + block);
            states[block] = word & BlockState.MASK;
            if (word != sealed(1 + block, states[block]) || BlockState.usedPages(word) > geometry.pagesPerBlock()) {
                throw file.damaged("the state of block " + block);
            }
        }
        return states;
    }

    void setBlockState(int block, long state) {
        set(1 + block, state);
    }

    private long word(int index) {
        return (long) WORDS.get(words, index * Long.BYTES);
    }

    private void set(int index, long value) {
        WORDS.setVolatile(words, index * Long.BYTES, sealed(index, value));
        file.changed();
    }

    private long sealed(int index, long value) {
        checked.putInt(0, index).putLong(Integer.BYTES, value);
        return value | (long) checksums.of(checked.array(), 0, checked.capacity()) << 48 | NOT_ZERO;
    }
}
