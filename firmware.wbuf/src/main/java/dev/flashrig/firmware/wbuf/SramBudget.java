package dev.flashrig.firmware.wbuf;

import dev.flashrig.firmware.api.Option;

/** The capacitor-backed SRAM that a write buffer may use. Every buffer gets the same, so that they can be compared. */
public final class SramBudget {
    /** The size of the buffer. */
    public static final Option<Integer> ENTRIES =
            Option.count("wbuf.entries", 8, 0, 8192, "Flash pages of SRAM for the write buffer; 0 turns it off");

    private SramBudget() {}
}
