package dev.flashrig.firmware.api.hardware;

import org.osgi.annotation.versioning.ProviderType;

/**
 * The NAND cells, which the FIL drives. They keep bytes and no time: the FIL decides how long each step takes.
 *
 * <p>The cells are strict. Programming a used page, programming a block's pages out of order or into a half-erased
 * block, and using a bad block all stop the firmware with an error that names the address.
 */
@ProviderType
public interface Nand {
    /**
     * Starts a program or an erase in the cells. If the power is cut before {@link #finish}, the page is torn or the
     * block is left undefined.
     */
    void begin(NandCommand command);

    /** Ends the program or erase. Call it from an event, never from within a submission. */
    NandStatus finish(NandCommand command);

    /**
     * Reads a page, or its spare area, into the command.
     *
     * @param retry 0 for the first attempt; each higher level finds fewer bit errors, so that a page which was
     *     {@link NandStatus#UNCORRECTABLE} may become {@link NandStatus#WEAK}
     */
    NandStatus read(NandCommand command, int retry);
}
