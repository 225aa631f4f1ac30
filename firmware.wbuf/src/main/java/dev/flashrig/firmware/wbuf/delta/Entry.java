package dev.flashrig.firmware.wbuf.delta;

import dev.flashrig.firmware.wbuf.codec.PageCodec;
import dev.flashrig.firmware.wbuf.codec.Window;

/** The header of one buffered page, as {@link EntryLog} has read it from SRAM, and what is happening to the page. */
final class Entry {
    /** How the bytes after the header describe the page. */
    enum Form {
        /** They are a code. */
        CODED,
        /** They are a code that saves little, so the page is kept by the paper's rules. */
        OPAQUE,
        /** They are the page itself, which is also kept by the paper's rules. */
        RAW,
        /** There are none: the page is being trimmed. */
        ZEROS
    }

    static final int MOST_REWRITES = 3;

    int page;
    Form form = Form.ZEROS;
    int codeBytes;

    /** The window slots that the code uses. */
    int slots;

    /** The flash page for each of those slots. */
    final int[] bases = new int[Window.BASES];

    /** How often the page is known to have been overwritten, up to {@link #MOST_REWRITES}. */
    int rewrites;

    /** Whether the last write left the rest of the page blank, for a later one to fill. */
    boolean unfinished;

    int stamp;
    int offset;

    /** Whether the page is being written back. */
    boolean leaving;

    /** The {@link Evictor}'s round in which writing the page back has failed. */
    long failedInRound;

    /** The last search for a victim that found the page tied down. */
    long passedInSearch;

    boolean isIncompressible() {
        return form == Form.OPAQUE || form == Form.RAW;
    }

    /** Whether the slot holds a base that is another page. */
    boolean borrows(int slot) {
        return slot != PageCodec.OWN && Window.has(slots, slot);
    }

    int borrowedBases() {
        return Integer.bitCount(slots & ~(1 << PageCodec.OWN));
    }

    /** Whether the code uses another page's flash copy, from the first page to the last. */
    boolean borrowsFrom(int firstPage, int lastPage) {
        for (int slot = 0; slot < Window.BASES; slot++) {
            if (borrows(slot) && bases[slot] >= firstPage && bases[slot] <= lastPage) {
                return true;
            }
        }
        return false;
    }

    int sizeBytes() {
        return EntryLog.HEADER_BYTES + borrowedBases() * Integer.BYTES + codeBytes;
    }

    /** Takes over what the other's header says. */
    void describeAs(Entry other) {
        page = other.page;
        form = other.form;
        codeBytes = other.codeBytes;
        slots = other.slots;
        rewrites = other.rewrites;
        unfinished = other.unfinished;
        System.arraycopy(other.bases, 0, bases, 0, bases.length);
    }
}
